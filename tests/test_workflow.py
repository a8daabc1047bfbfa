"""The quick workflow from end to end: its numbers, its reruns and its faults."""

import json
import os
import re
import shutil
import signal
from contextlib import suppress

import numpy as np
import pandas as pd
import psutil
import pytest

import mfn
from checkout import Checkout

DRAWN = {f"fig{number:02}.pdf" for number in range(1, 11)}


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    """Tests leave this one as they find it."""
    checkout = Checkout.fresh(tmp_path_factory.mktemp("workflow") / "a path with spaces")
    checkout.output = checkout.make("all", "verify", "report", cores=32)
    return checkout


@pytest.fixture
def copy(done, tmp_path):
    return done.clone(tmp_path / "copy")


def test_every_figure_is_drawn_by_a_notebook_that_is_kept(done):
    for name in (file.removesuffix(".pdf") for file in DRAWN):
        assert (done.figures / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert (done.figures / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        cells = json.loads((done.results / f"notebooks/{name}.ipynb").read_text())["cells"]
        assert any("image/png" in o.get("data", {}) for c in cells for o in c.get("outputs", []))


def test_the_numbers(done):
    critical = done.table("fig09", "critical").set_index("panel")
    assert critical["p_ab"]["a"] == pytest.approx(720 / (720 + 1.2 * 300), abs=1e-4)
    assert critical["p_ab"]["b"] == pytest.approx(360 / (360 + 290 + 0.2 * 10), abs=1e-4)
    for figure in ("fig04", "fig05", "fig09"):
        both = done.table(figure, "simulation").merge(
            done.table(figure, "theory"), on=["panel", "p"]
        )
        gap = both.filter(regex="^n_.*x").to_numpy() - both.filter(regex="^n_.*y").to_numpy()
        assert len(gap) > 80 and np.quantile(abs(gap), 0.9) < 0.01
    thresholds = done.table("fig10", "robustness").set_index(["panel", "series"])["p_ab"]
    assert thresholds["b"].idxmax() == "local_risk"
    assert thresholds["b", "local_risk"] == pytest.approx(0.413, abs=0.03)


def test_a_panel_equals_the_same_scenario_on_its_own(done):
    panel = json.loads((done.results / "tables/fig10/parameters.json").read_text())["d"]
    keys = ("load", "beta", "network", "attack_sizes", "nodes", "runs", "seed")
    free = {"free_space": {"strategy": "equal", "budget": 720}}
    alone = mfn.simulate(mfn.Scenario.from_dict({key: panel[key] for key in keys} | free))
    rows = done.table("fig10", "simulation").query("panel == 'd' and series == 'equal'")
    assert rows[alone.columns].to_numpy() == pytest.approx(alone.to_numpy(), abs=1e-9)


def test_verify_judges_only_what_it_can(done):
    claims = pd.read_csv(done.results / "claims.csv", index_col="id")
    assert list(claims) == ["figure", "claim", "expected", "measured", "tolerance", "verdict"]
    assert claims["verdict"]["fig09-split"] == "reproduced"
    assert claims["verdict"]["fig04-a-onset"] == "differs"
    assert claims["verdict"]["fig10-gain"] == "not checked"
    assert re.search(r"Reference: \d{4,} values compared, 0 differ", done.output)


def test_the_report_is_whole_and_needs_no_network(done):
    page = (done.results / "report.html").read_text()
    assert page.count('src="data:image/png') == 10 and "fig04-a-onset" in page
    assert "not a git checkout" in page and 'download="fig10-simulation.csv"' in page
    assert all(link.startswith(("#", "data:")) for link in re.findall('(?:src|href)="(.*?)"', page))


def test_a_second_run_does_nothing(done):
    assert "Nothing to be done" in done.make("all")


def test_a_changed_parameter_reruns_only_what_depends_on_it(done):
    tables = ["parameters.json", "theory.csv", "simulation.csv", "regimes.csv", "critical.csv"]
    expected = {
        "fig05.pdf",
        *(f"parts/fig05/c-{job}.csv" for job in ("runs-000", "theory", "regimes")),
        *(f"tables/fig05/{table}" for table in tables),
    }
    with done.edited("config/config.yaml", "{B: 0.5}", "{B: 0.6}"):
        assert done.planned("all") == expected
    override = "# Zürich\r\nFig05: {panels: {c: {beta: {B: 0,6}}}}\r\n".encode("utf-16")
    assert done.planned("all", override=override) == expected
    reseeded = done.planned("all", override="seed: 2")
    assert {name for name in reseeded if "parts/" in name} == {
        str(path.relative_to(done.results)) for path in done.results.glob("parts/*/*-[ri][un]*")
    }


@pytest.mark.parametrize(
    ("file", "figures", "jobs"),
    [
        ("notebooks/fig07_phases.py", {"fig07.pdf"}, None),
        ("src/mfn/paper.mplstyle", DRAWN, None),
        ("src/mfn/_tuned/local_rule.py", {"fig10.pdf"}, "runs"),
        ("src/mfn/_tuned/global_rule.py", {"fig04.pdf", "fig05.pdf", "fig09.pdf"}, "runs|inset"),
        ("src/mfn/_model/recursion.py", {f"fig0{k}.pdf" for k in range(4, 10)}, "theory|regimes"),
    ],
)
def test_an_edit_reruns_what_uses_the_file(done, file, figures, jobs):
    with done.edited(file, "\n", "\n# an edit\n"):
        planned = done.planned("all")
    parts = [name for name in planned if name.startswith("parts/")]
    assert planned & DRAWN == figures
    assert (parts and all(re.search(jobs, name) for name in parts)) if jobs else planned == figures


def test_a_mistake_in_the_config_stops_before_any_job(done):
    output = done.make("all", override="fig05:\n  betta: 1", status=2)
    assert output.endswith(
        "mfn: mine.yaml, line 2: fig05.betta: unknown key; did you mean 'beta'?\n"
    )
    assert "Traceback" not in output and "rule" not in output


def test_a_killed_run_on_one_core_continues_to_the_same_bytes(done, tmp_path):
    checkout = Checkout.fresh(tmp_path / "clone")
    with checkout.start("all", cores=1) as process:
        simulations = (line for line in process.stdout if "rule simulation:" in line)
        for _ in range(3):
            next(simulations)
        process.send_signal(signal.SIGSTOP)
        for member in [*psutil.Process(process.pid).children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    finished = {path: path.stat().st_mtime_ns for path in checkout.results.glob("parts/*/*.csv")}
    assert 2 <= len(finished) < len(list(done.results.glob("parts/*/*.csv")))
    checkout.make("all", cores=1)
    assert all(path.stat().st_mtime_ns == time for path, time in finished.items())
    assert checkout.products() == done.products()


def test_tables_do_not_depend_on_the_batches(done, copy):
    tables = [f"results/quick/tables/{name}/simulation.csv" for name in ("fig05", "fig10")]
    for table in tables:
        (copy.root / table).unlink()
    copy.make(*tables, override="runs_per_job: 4")
    assert (copy.results / "parts/fig10/a-runs-004.csv").exists()
    assert copy.products() == done.products()


def test_a_model_with_the_betas_swapped_fails_verify(copy):
    swap = "self._beta, self._joint = setting.beta", "self._beta, self._joint = setting.beta[::-1]"
    with copy.edited("src/mfn/_model/mean_field.py", *swap):
        output = copy.make("verify", status=1)
    assert re.search(r"fig05 \(a\), .*beta_a = 0.2, beta_b = 0.0.* is 0\.\d+, not 0\.", output)


def test_a_perturbed_table_fails_verify(copy):
    with copy.edited(copy.results / "tables/fig09/theory.csv", ",0.1,0.9,", ",0.1,0.90001,"):
        output = copy.make("verify", status=1)
    assert "fig09 (a), theory, beta_a = 0.2, beta_b = 0.2, p = 0.1: n_ab is 0.90001" in output


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("save(figure, output)", "save(figure, output)\n1 / 0", r"cell \d: ZeroDivisionError"),
        (' tags=["parameters"]', "", "no cell tagged 'parameters'"),
    ],
)
def test_a_failing_notebook_is_named_and_leaves_no_figure(copy, old, new, message):
    with copy.edited("notebooks/fig03_rounds.py", old, new):
        output = copy.make("fig03", status=1)
    assert re.search(f"mfn: .*fig03_rounds.py.*{message}", output)
    assert not list(copy.figures.glob("*fig03*"))


def test_a_full_disk_is_named_and_leaves_no_table(copy):
    full = "raise OSError(28, os.strerror(28))"
    shutil.rmtree(copy.results / "tables/fig06")
    with copy.edited("src/mfn_files/output.py", "os.fsync(file.fileno())", full):
        output = copy.make("fig06", status=1)
    assert re.search("mfn: results/quick/.*fig06.*: No space left on device", output)
    assert "Traceback" not in output and not list(copy.results.glob("tables/fig06/*"))


def test_a_listed_scenario_gets_a_figure_and_follows_its_files(copy):
    folder = copy.root / "it's {my} $(data)"
    folder.mkdir()
    (folder / "ring.txt").write_text("".join(f"{k} {(k + 1) % 20}\n" for k in range(20)))
    (folder / "Ring 1.yaml").write_text(
        "load: {A: 1, B: 1}\nfree_space: {A: 2L, B: 3}\nbeta: 0.1\n"
        "network: {A: ring.txt, B: ring.txt}"
    )
    override = f'scenarios: ["{folder.name}/Ring 1.yaml"]'
    copy.make("all", override=override)
    alone = mfn.simulate(mfn.Scenario.from_file(folder / "Ring 1.yaml"))
    table = copy.table("scenarios/ring_1", "simulation")
    assert table[alone.columns].to_numpy() == pytest.approx(alone.to_numpy(), abs=1e-9)
    assert os.path.getsize(copy.figures / "scenarios/ring_1.png") > 10_000
    with copy.edited(folder / "ring.txt", "0 1", "0 5"):
        planned = copy.planned("all", override=override)
    assert "scenarios/ring_1.pdf" in planned and all("ring_1" in name for name in planned)


def test_the_extensions(copy):
    small = (
        "nodes: {local: 500}\nfig10: {panels: {a: none, b: none, c: none, e: none, f: none}}\n"
        "ext03: {panels: {c: none, d: none, e: none, f: none, g: none}}"
    )
    assert not any("ext" in name for name in copy.planned("all", override=small))
    copy.make("extensions", override=small)
    assert len(list(copy.figures.glob("ext0?.p??"))) == 8
    gain = copy.table("ext01", "gains").iloc[0]
    area = copy.table("ext01", "robustness").set_index("series")["area"]
    assert gain["gain_area"] == pytest.approx(area["tuned"] / area[gain["against"]] - 1, abs=1e-4)
    assert gain["gain_area_low"] < gain["gain_area"] < gain["gain_area_high"]
    ceiling = copy.table("ext02", "ceiling")
    assert len(ceiling) == 8 and (ceiling["distance"] > 0).all()
    targeted = copy.table("ext03", "robustness").set_index(["panel", "series"])["p_ab"]
    assert (targeted["b"] < targeted["a"]).all()
    distance = copy.table("ext04", "convergence").set_index(["panel", "nodes"])["run_median"]
    assert all(0 < distance[panel, 100_000] < distance[panel, 1000] / 2 for panel in "ab")
