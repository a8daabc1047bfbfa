"""Judge every claim, and compare the tables with the reference. A verdict never fails the job."""

import json
from dataclasses import asdict
from pathlib import Path

from mfn_files.output import as_csv

from ..claims import choices
from ..claims.evidence import Evidence
from ..claims.paper import CLAIMS, FURTHER_RUNS, SECTIONS, judged
from ..claims.reference import Comparison
from . import job

COLUMNS = (
    "id",
    "figure",
    "claim",
    "expected",
    "measured",
    "tolerance",
    "verdict",
    "section",
    "note",
)


def judge(_: None, tables: Path, reference: Path) -> list[bytes]:
    comparison = Comparison()
    for name in (*CLAIMS, *FURTHER_RUNS):
        try:
            comparison.add(Evidence(name, tables, reference))
        except KeyError as column:
            raise job.Failure(f"a table in {tables / name} has no column {column}") from None
    rows, caveats = [], choices.caveats(list(choices.trials(tables, reference)))
    for figure, claims in CLAIMS.items():
        evidence = Evidence(figure, tables, reference)
        for claim in claims:
            name, outcome = f"{figure}-{claim.id}", judged(claim, evidence)
            notes = [claim.note, outcome.note, caveats.get(name)] if outcome.held else []
            result = outcome.measured, outcome.tolerance, outcome.verdict
            remarks = SECTIONS[figure], " ".join(filter(None, notes))
            rows.append((name, figure, claim.claim, claim.expected, *result, *remarks))
    return [as_csv(COLUMNS, rows), json.dumps(asdict(comparison), indent=1).encode()]


if __name__ == "__main__":
    job.run(judge)
