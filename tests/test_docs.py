"""What the manual shows does work."""

import re
import runpy
import tempfile

import pytest

import mfn
from checkout import ROOT
from workflow.planning.plan import make_plan


def test_the_tutorial_runs_and_shows_what_it_says(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    names = runpy.run_path(str(ROOT / "docs/tutorial.py"))
    assert names["result"].alive.any(axis=1).tolist() == [False, True]
    assert names["curves"]["n_ab"].iloc[[0, -1]].tolist() == [1, 0]
    assert (names["history"][["n_a", "n_b"]].iloc[-1] > 0).tolist() == [False, True]
    for plot in ("valley", "sweep", "phases", "history"):
        assert (names["folder"] / f"{plot}.png").read_bytes().startswith(b"\x89PNG")


def first_yaml(page):
    return re.search("```yaml\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[1]


def test_the_example_scenario_and_override_are_valid(read, tmp_path):
    assert mfn.describe(read(first_yaml("docs/scenarios.md")))["nodes"] == 10**6
    (tmp_path / "mine.yaml").write_text(first_yaml("config/README.md"))
    panel = make_plan([tmp_path / "mine.yaml"]).figures["fig05"].panels["c"]
    assert panel["vary"] == {"beta.B": [0.5, 0.75, 1]}


def test_the_example_of_a_joint_law_is_valid(read):
    page = (ROOT / "docs/scenarios.md").read_text().partition("## Laws")[2]
    scenario = read(re.search("```yaml\n(.*?)```", page, re.DOTALL)[1])
    assert mfn.describe(scenario)["mean_free_space"]["A"] == pytest.approx(62.826, abs=1e-3)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
