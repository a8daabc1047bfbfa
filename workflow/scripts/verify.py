"""Print the verdicts in short, and fail if the tables differ from the reference."""

import json
import sys
from collections import Counter
from pathlib import Path

from . import job

VERDICTS = ("reproduced", "partly", "differs", "not checked")
_SHOWN = 4  # mismatches per figure


def tally(claims: list[dict[str, str]]) -> str:
    counts = Counter(row["verdict"] for row in claims)
    return f"{len(claims)} claims: " + ", ".join(f"{counts[v]} {v}" for v in VERDICTS if counts[v])


def verify(_: None, claims_file: Path, comparison_file: Path) -> list[bytes]:
    claims, comparison = job.read_rows(claims_file), json.loads(comparison_file.read_text())
    lines = ["", f"{tally(claims)} ({claims_file})"]
    for row in claims:
        if row["verdict"] in ("partly", "differs"):
            lines.append(
                f"  {row['verdict']:8}{row['id']}: {row['claim']}\n{'':10}{row['measured']}"
            )
    mismatches, skipped = comparison["mismatches"], comparison["skipped"]
    lines.append(f"Reference: {comparison['values']} values compared, {len(mismatches)} differ.")
    if skipped:
        figures = ", ".join(dict.fromkeys(entry.split()[0] for entry in skipped))
        lines.append(f"  Not compared, as parameters differ: some of {figures} ({comparison_file})")
    seen: Counter[str] = Counter()
    for mismatch in mismatches:
        seen[figure := mismatch.split()[0]] += 1
        lines += [f"  {mismatch}"] * (seen[figure] <= _SHOWN)
    print(*lines, "", sep="\n", file=sys.stderr)
    if mismatches:
        raise job.Failure(f"{', '.join(seen)}: not the reference's values; see {comparison_file}")
    return []


if __name__ == "__main__":
    job.run(verify)
