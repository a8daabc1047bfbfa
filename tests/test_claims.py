"""The checks can fail: each is shown tables that it must reject."""

import io
import json
import shutil

import numpy as np
import pandas as pd
import pytest

from checkout import ROOT
from workflow.claims import checks
from workflow.scripts.claims import judge

REFERENCE = ROOT / "figures/reference"


def judged(tables):
    claims, comparison = judge(None, tables, REFERENCE)
    return pd.read_csv(io.BytesIO(claims), index_col="id"), json.loads(comparison)["mismatches"]


@pytest.fixture(scope="module")
def as_committed():
    return judged(REFERENCE)


@pytest.fixture
def tables(tmp_path):
    return shutil.copytree(REFERENCE, tmp_path / "tables", ignore=shutil.ignore_patterns("*.png"))


def change(path, rows, column, formula):
    table = pd.read_csv(path)
    chosen = table.eval(rows)
    assert chosen.any()
    table.loc[chosen, column] = table[chosen].eval(formula)
    table.to_csv(path, index=False)


def test_every_claim_is_judged_and_the_readme_has_the_tally(as_committed):
    claims, mismatches = as_committed
    counts = claims["verdict"].value_counts()
    assert mismatches == [] and set(counts.index) == {"reproduced", "partly", "differs"}
    tally = "{reproduced} reproduced, {partly} partly, {differs} differ".format(**counts)
    assert tally in " ".join((ROOT / "README.md").read_text().split())
    manual = (ROOT / "docs/evaluation.md").read_text()
    assert all(name in manual for name in claims.query("verdict != 'reproduced'").index)


@pytest.mark.parametrize(
    ("claim", "table", "rows", "column", "formula"),
    [
        ("fig04-agreement", "simulation", "panel == 'a' and p == 0.14", "n_a", "n_a + 9 * se_a"),
        ("fig04-layers-jump", "theory", "panel == 'a' and p > 0.25", "n_b", "n_b / 100"),
        ("fig04-b-fragile", "critical", "panel == 'b'", "p_b", "p_a"),
        ("fig04-inset", "simulation", "series == 'inset'", "se_a", "se_a + 0.1"),
        ("fig05-uncoupled", "theory", "panel == 'a' and p == 0.1", "n_a", "n_a + 0.01"),
        ("fig05-coupled", "theory", "panel == 'b'", "n_a", "1 - p"),
        ("fig06-corner", "theory", "beta_a > 0.5", "n_a", "1 - p"),
        ("fig06-bands", "theory", "beta_a < 0.5", "n_a", "1 - p"),
        ("fig07-five-regimes", "regimes", "regime == 'b_only'", "p_to", "p_from"),
        ("fig07-beats-joint", "critical", "beta_a == 0.5", "p_joint", "p_ab"),
        ("fig07-dual-gradual", "theory", "beta_a == 1 and n_ab > 0", "n_ab", "n_ab + 0.1"),
        ("fig08-b-overlaps", "critical", "panel == 'b'", "p_a", "p_a + 0.1"),
        ("fig09-aligned", "critical", "panel == 'a'", "p_a", "p_a + 0.003"),
        ("fig09-best", "critical", "panel == 'b.uni_wei'", "p_ab", "p_ab + 0.2"),
        ("fig10-best-threshold", "robustness", "series == 'equal'", "p_ab", "p_ab + 0.3"),
        ("fig10-runner-up", "robustness", "series == 'layer_weighted'", "p_ab", "p_ab / 9"),
    ],
)
def test_a_changed_table_flips_a_claim(as_committed, tables, claim, table, rows, column, formula):
    change(tables / claim[:5] / f"{table}.csv", rows, column, formula)
    assert as_committed[0]["verdict"][claim] == "reproduced"
    assert judged(tables)[0]["verdict"][claim] in ("partly", "differs")


def test_jumps_and_onsets_are_told_from_slopes():
    p = np.linspace(0, 1, 1001)
    slope, step = pd.Series(1 - p, p), pd.Series(np.where(p < 0.3, 1 - p, 0), p)
    assert checks.has_no_jump("n", slope).verdict == "reproduced"
    assert checks.has_no_jump("n", step).verdict == "differs"
    assert checks.onset(step.to_frame("n"), "n") == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("table", "harmless", "harmful"),
    [("theory", "n_a + 5e-7", "n_a + 2e-6"), ("simulation", "n_a + 3 * se_a", "n_a + 12 * se_a")],
)
def test_the_comparison_allows_noise_and_names_a_wrong_point(tables, table, harmless, harmful):
    path, point = tables / f"fig04/{table}.csv", "panel == 'a' and p == 0.14"
    change(path, point, "n_a", harmless)
    assert judged(tables)[1] == []
    change(path, point, "n_a", harmful)
    (mismatch,) = judged(tables)[1]
    assert mismatch.startswith(f"fig04 (a), {table}") and "p = 0.14: n_a is" in mismatch


def test_a_missing_row_is_a_mismatch(tables):
    path = tables / "fig10/simulation.csv"
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    assert "n_ab is missing" in judged(tables)[1][0]


def test_other_parameters_are_not_judged(tables):
    path = tables / "fig05/parameters.json"
    path.write_text(path.read_text().replace('"B": 0.25', '"B": 0.3'))
    change(tables / "fig05/theory.csv", "panel == 'b'", "n_a", "n_a / 2")
    claims, mismatches = judged(tables)
    assert claims["verdict"]["fig05-coupled"] == "not checked" and mismatches == []
    assert claims["verdict"]["fig05-uncoupled"] == "reproduced"
