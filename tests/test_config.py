"""The config is checked whole, before any job."""

import pytest

import mfn
from workflow.planning.plan import make_plan


@pytest.fixture
def plan(tmp_path):
    def with_override(text):
        (tmp_path / "mine.yaml").write_text(text)
        return make_plan([tmp_path / "mine.yaml"])

    return with_override


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fig4: {}", "fig4: unknown key; did you mean 'fig04'"),
        ("runs: 0", "runs: "),
        ("runs: 5\nruns: 6", "runs: this key is given twice"),
        ("nodes: {globl: 10}", "nodes.globl: unknown key"),
        (
            "fig04: {panels: {a: {load: {A: 'Par(1, 1)'}}}}",
            r"fig04\.panels\.a\.load\.A: .* no mean",
        ),
        ("fig04: {network: {kind: erdos_renyi, mean_degree: 3}}", "covers the global rule only"),
        ("fig06: {attack_sizes: 20}", "not a percentage"),
        ("fig10: {strategies: [local_risc]}", "did you mean 'local_risk'"),
        ("fig05: {panels: {'../x': {beta: 1}}}", "only letters, digits and underscores"),
        ("folders: {figures: figures/reference}", "written only by the target refresh_reference"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(plan, text, message):
    with pytest.raises(mfn.InputError, match=rf"mine\.yaml, line \d: .*{message}"):
        plan(text)


def test_a_panel_inherits_from_its_figure_and_the_top(plan):
    figures = plan(
        "runs: 7\nfig05: {seed: 3, beta: {A: 0.3}, panels: {a: none, d: {beta: 1}}}"
    ).figures
    panels = figures["fig05"].panels
    assert list(panels) == ["b", "c", "d"] and figures["fig04"].panels["a"]["seed"] == 1
    assert [panels["b"][key] for key in ("runs", "seed", "beta")] == [7, 3, {"A": 0.3, "B": 0.25}]
    assert panels["d"]["beta"] == {"A": 1, "B": 1}


def test_another_spelling_gives_the_same_jobs(plan):
    respelt = plan("Nodes: {global: 1000000}\nfig07: {load: {A: 'Uniform(50.0,150)'}}")
    assert [figure.spec for figure in respelt.figures.values()] == [
        figure.spec for figure in make_plan().figures.values()
    ]


def test_the_defaults_are_the_papers_scale():
    figures = make_plan().figures
    for name, nodes in {"fig04": 10**6, "fig05": 10**6, "fig09": 10**6, "fig10": 10**5}.items():
        assert {(p["nodes"], p["runs"]) for p in figures[name].panels.values()} == {(nodes, 50)}
