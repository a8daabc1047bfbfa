"""The claims judged again, with other answers to what the paper leaves open."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from .checks import Outcome
from .evidence import Evidence, FurtherRuns
from .paper import CLAIMS, judged
from .summary import choice_in_words

_MARKER_STEPS = (0.005, 0.01, 0.015, 0.02, 0.03)
_READ_OFF_MARKERS = ("a-onset", "b-onset", "three-groups")  # of Fig. 4
_ON_GRAPHS = ("best-threshold", "best-size", "gain", "runner-up", "small-lead", "scale-free")
_DEGREE = "network.min_degree"
#: The panels that stand for Fig. 10's scale-free ones: without a largest degree, and with one.
_SCALE_FREE = ("def", "ghi")

Choice = tuple[str, str]


@dataclass(frozen=True)
class Trial:
    choice: str
    value: str
    ours: bool  # the choice that the figures make
    id: str
    outcome: Outcome
    moved: bool  # from the verdict with our choice


class _OtherMarkers(Evidence):
    def __init__(self, tables: Path, reference: Path, step: float) -> None:
        super().__init__("fig04", tables, reference)
        self._step = step

    def marker_step(self, panel: str) -> float:
        return self._step


class _OtherGraphs(FurtherRuns):
    """The sensitivity runs in the guise of Fig. 10."""

    def __init__(self, tables: Path, reference: Path, panels: str, smallest: int) -> None:
        super().__init__("sensitivity", tables, reference)
        self._instead, self._smallest = dict(zip("def", panels, strict=True)), smallest

    def _robustness(self, panel: str) -> pd.DataFrame:
        if panel not in self._instead:
            return super()._robustness(panel)
        rows = super()._robustness(self._instead[panel])
        return rows[rows[_DEGREE].astype(float) == self._smallest]


def trials(tables: Path, reference: Path) -> Iterator[Trial]:
    def committed(section: str) -> Evidence:
        return Evidence(section, reference, reference)

    graphs: dict[Choice, Evidence] = {}
    for panels in _SCALE_FREE:
        first = committed("sensitivity").parameters(panels[0])
        largest = first["network"].get("max_degree")
        for degree in first["vary"][_DEGREE]:
            value = f"{degree}, cut off at {largest}" if largest else f"{degree}"
            graphs["smallest degree", value] = _OtherGraphs(tables, reference, panels, degree)
    ours = "smallest degree", str(committed("fig10").parameters("d")["network"]["min_degree"])
    yield from _tried("fig10", _ON_GRAPHS, graphs, ours)

    grids = {("marker step", str(s)): _OtherMarkers(tables, reference, s) for s in _MARKER_STEPS}
    ours = "marker step", str(committed("fig04").marker_step("a"))
    yield from _tried("fig04", _READ_OFF_MARKERS, grids, ours)


def _tried(
    figure: str, ids: tuple[str, ...], options: Mapping[Choice, Evidence], ours: Choice
) -> Iterator[Trial]:
    claims = {f"{figure}-{claim.id}": claim for claim in CLAIMS[figure] if claim.id in ids}
    usual = {name: judged(claim, options[ours]) for name, claim in claims.items()}
    for (choice, value), evidence in options.items():
        for name, claim in claims.items():
            outcome, own = judged(claim, evidence), usual[name]
            moved = bool(outcome.held and own.held and outcome.verdict != own.verdict)
            yield Trial(choice, value, (choice, value) == ours, name, outcome, moved)


def caveats(tried: list[Trial]) -> dict[str, str]:
    """For each claim whose verdict moves, a note that says when."""
    found: dict[str, dict[tuple[str, str, str], list[str]]] = {}
    for trial in (trial for trial in tried if trial.moved):
        result = trial.choice, trial.outcome.verdict, trial.outcome.note
        found.setdefault(trial.id, {}).setdefault(result, []).append(trial.value)
    return {
        name: " ".join(
            f"With {choice_in_words(choice, values)}, the verdict is “{verdict}”. {note}".strip()
            for (choice, verdict, note), values in results.items()
        )
        for name, results in found.items()
    }
