"""The table of how the verdicts move with our own choices."""

from pathlib import Path

from mfn_files.output import as_csv

from ..claims.choices import trials
from . import job

COLUMNS = ("choice", "value", "ours", "id", "measured", "verdict", "moved", "note")


def verdicts(_: None, tables: Path, reference: Path) -> list[bytes]:
    rows = [
        (
            trial.choice,
            trial.value,
            int(trial.ours),
            trial.id,
            trial.outcome.measured,
            trial.outcome.verdict,
            int(trial.moved),
            trial.outcome.note,
        )
        for trial in trials(tables, reference)
    ]
    return [as_csv(COLUMNS, rows)]


if __name__ == "__main__":
    job.run(verdicts)
