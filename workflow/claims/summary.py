"""The tables of verdicts in a few words, for the terminal and the report."""

from collections import Counter
from dataclasses import dataclass, field

VERDICTS = ("reproduced", "partly", "differs", "not checked")
Rows = list[dict[str, str]]


@dataclass
class Move:
    """The verdicts that differ if a choice has one of these values."""

    choice: str
    verdicts: dict[str, str]
    note: str
    values: list[str] = field(default_factory=list)

    @property
    def when(self) -> str:
        return choice_in_words(self.choice, self.values)


def choice_in_words(choice: str, values: list[str]) -> str:
    return f"{choice} {values[0]}" + f" (likewise {'; '.join(values[1:])})" * bool(values[1:])


def counts(claims: Rows) -> dict[str, int]:
    found = Counter(row["verdict"] for row in claims)
    return {verdict: found[verdict] for verdict in VERDICTS if found[verdict]}


def tally(claims: Rows) -> str:
    return f"{len(claims)} claims: " + ", ".join(f"{n} {v}" for v, n in counts(claims).items())


def doubtful(claims: Rows) -> Rows:
    return [row for verdict in ("differs", "partly") for row in claims if row["verdict"] == verdict]


def moves(trials: Rows) -> list[Move]:
    """Values with the same effect come together."""
    by_choice: dict[tuple[str, str], Rows] = {}
    for row in (row for row in trials if row["moved"] == "1"):
        by_choice.setdefault((row["choice"], row["value"]), []).append(row)
    found: dict[str, Move] = {}
    for (choice, value), rows in by_choice.items():
        note = next((row["note"] for row in rows if row["note"]), "")
        move = Move(choice, {row["id"]: row["verdict"] for row in rows}, note)
        found.setdefault(repr(move), move).values.append(value)
    return list(found.values())


def untried(trials: Rows) -> list[str]:
    """The choices that this run says nothing about, as it has other parameters or another scale."""
    return list(dict.fromkeys(row["choice"] for row in trials if row["verdict"] == "not checked"))
