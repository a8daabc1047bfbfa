"""Judge every claim, and compare the tables with the reference. A verdict never fails the job."""

import json
from dataclasses import asdict
from pathlib import Path

from mfn_files.output import as_csv

from ..claims import allocations, curves, phases
from ..claims.evidence import Evidence, NotChecked
from ..claims.reference import Comparison
from . import job

CLAIMS = curves.CLAIMS | phases.CLAIMS | allocations.CLAIMS
COLUMNS = ("id", "figure", "claim", "expected", "measured", "tolerance", "verdict")


def judge(_: None, tables: Path, reference: Path) -> list[bytes]:
    rows, comparison = [], Comparison()
    for figure, claims in CLAIMS.items():
        evidence = Evidence(figure, tables, reference)
        try:
            comparison.add(evidence)
        except KeyError as column:
            raise job.Failure(f"a table in {evidence.folder} has no column {column}") from None
        for claim in claims:
            try:
                outcome = claim.check(evidence)
                why = f". {claim.why}" * bool(claim.why and not all(outcome.held))
                result = outcome.measured + why, outcome.tolerance, outcome.verdict
            except NotChecked as reason:
                result = str(reason), "", "not checked"
            rows.append((f"{figure}-{claim.id}", figure, claim.claim, claim.expected, *result))
    return [as_csv(COLUMNS, rows), json.dumps(asdict(comparison), indent=1).encode()]


if __name__ == "__main__":
    job.run(judge)
