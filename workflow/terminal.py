"""What a person sees of a run: its config, its progress, and what came of it.

Snakemake's own log, in .snakemake/log, stays whole.
"""

import csv
import logging
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from .planning.changes import SCALE, Change
from .planning.plan import Plan

_MOST = 10  # lines of changes
_CRITICAL = ("p_ab", "p_a", "p_b", "p_joint")
_PREAMBLE = ("workflow_started", "resources_info", "run_info")  # Snakemake's events


def say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr, flush=True)


def opening(plan: Plan) -> None:
    say(f"Config: {', then '.join(plan.sources)}")
    for flag, *others in (("--configfile", "--configfiles"), ("--config", "-C")):
        if sum(word.partition("=")[0] in (flag, *others) for word in sys.argv) > 1:
            say(f"mfn: Snakemake keeps only the last {flag}; list all values after one flag")
    places = defaultdict(list)
    for name, figure in plan.figures.items():
        for change in _told(figure.changes):
            places[change.what, change.here].append((name, change.panel, change.paper))
    changed = []
    for (what, here), found in sorted(places.items(), key=lambda place: place[0][0] in SCALE):
        names, panels, papers = (list(dict.fromkeys(own)) for own in zip(*found, strict=True))
        where = ", ".join(names) + f" ({', '.join(panels)})" * (len(names) == 1)
        changed.append(f"  {what}: {' or '.join(papers)} → {here} in {where}")
    say("Not as in the paper:" if changed else "All parameters are the paper's.", *_few(changed))
    say(*(f"mfn: {warning}" for warning in plan.warnings))


class Terminal(logging.Filter):
    """Put on Snakemake's terminal handler, it passes warnings and errors, and sums up jobs."""

    def __init__(self, plan: Plan, purposes: Mapping[str, str], brief: bool) -> None:
        super().__init__()
        self._plan, self._purposes, self._brief = plan, purposes, brief
        self._start, self._shown = time.monotonic(), 0
        self._rules: list[str] = []
        self._running = self._failed = False

    def filter(self, record: logging.LogRecord) -> bool:
        event, facts = getattr(record, "event", None), vars(record)
        if event == "job_info":
            self._rules.append(facts["rule_name"])
        if not self._brief:
            return True
        if event == "progress":
            self._progress(facts["done"], facts["total"])
        if event == "job_error":
            self._failure(facts["rule_name"], facts["log"])
            return False
        if record.levelno >= logging.WARNING:  # The log says more than a command's exit status.
            text = record.getMessage()
            return not self._failed and "returned non-zero exit status" not in text
        return not (self._running or event in _PREAMBLE)

    def listen(self, logger: logging.Logger) -> None:
        for handler in logger.handlers:
            if getattr(handler, "stream", None) in (sys.stderr, sys.stdout):
                handler.addFilter(self)

    def started(self) -> None:
        self._running = True

    def closing(self) -> None:
        plan = self._plan
        made = [name for name in plan.figures if name.replace("/", "_") in self._rules]
        drawn = [name for name in made if plan.figures[name].notebook]
        say(f"Done in {self._elapsed()}.")
        if drawn:
            say(f"  {plan.figure_folder}/: {', '.join(drawn)} (.pdf, .png)")
        say(
            f"  {plan.results}/: tables/, notebooks/, logs/" + ", report.html" * self._ran("report")
        )
        say(*_few([line for name in made for line in self._effects(name)]))
        say(*(line for name in made for line in self._short_grids(name)))
        if self._ran("scenarios") and not plan.named("scenarios/"):
            say("mfn: no scenario is listed; add --config 'scenarios=[FILE.yaml]'")
        if self._ran("verify"):
            say(Path(plan.results, "logs/verify.log").read_text().rstrip())

    def _ran(self, rule: str) -> bool:
        return rule in self._rules

    def _progress(self, done: int, total: int) -> None:
        line = f"{done} of {total} jobs, {self._elapsed()}"
        if sys.stderr.isatty():
            print(
                f"\r\x1b[K{line}" * (done < total) or "\r\x1b[K",
                end="",
                file=sys.stderr,
                flush=True,
            )
        elif (quarter := 4 * done // total) > self._shown and done < total:
            self._shown = quarter
            say(line)

    def _failure(self, rule: str, logs: list[str]) -> None:
        self._failed, lines = True, []
        log = next((path for path in logs if path.endswith(".log")), "")
        with suppress(OSError):
            lines = Path(log).read_text(errors="replace").strip().splitlines()
        purpose = self._purposes.get(Path(log).stem)
        say(
            "\r\x1b[K" * sys.stderr.isatty() + f"Failed: {rule}" + f" for {purpose}" * bool(purpose)
        )
        cause = lines[0 if rule == "verify" else -1 :] or ["It left no message; is the disk full?"]
        say(*(f"  {line}" for line in cause), f"  Log: {log}")

    def _effects(self, name: str) -> Iterator[str]:
        """For each changed panel, the change and its critical sizes where they moved most."""
        figure = self._plan.figures[name]
        sizes = [row for row in self._rows(name, "changes") if row["what"] in _CRITICAL]
        for panel in dict.fromkeys(change.panel for change in figure.changes):
            own = [change for change in _told(figure.changes) if change.panel == panel]
            if all(change.what in SCALE for change in own):
                continue
            if "critical" in figure.tables:  # the recursion's sizes do not depend on the scale
                own = [change for change in own if change.what not in SCALE]
            told = "; ".join(f"{change.what} {change.paper} → {change.here}" for change in own)
            rows = [row for row in sizes if row["panel"].split()[0] == panel]
            label = max(rows, key=_shift)["panel"] if rows else panel
            moved = ", ".join(
                f"{row['what']} {_short(row['paper'])} → {_short(row['here'])}"
                for row in rows
                if row["panel"] == label
            )
            variant = label.removeprefix(panel)
            yield f"  {name} ({panel}) {told}" + f":{variant} {moved}" * bool(moved)

    def _short_grids(self, name: str) -> Iterator[str]:
        figure = self._plan.figures[name]
        if not (any(c.what not in SCALE for c in figure.changes) or name.startswith("scenarios/")):
            return
        rows = [row for row in self._rows(name, "simulation") if row["series"] != "inset"]
        ends = {row["panel"]: row["p"] for row in sorted(rows, key=lambda row: float(row["p"]))}
        drawn = ["n_ab"] if "strategies" in next(iter(figure.panels.values())) else ["n_a", "n_b"]
        last = [row for row in rows if row["p"] == ends[row["panel"]]]
        if panels := sorted({row["panel"] for row in last if any(float(row[n]) for n in drawn)}):
            yield f"mfn: {name} ({', '.join(panels)}): attack_sizes ends before the collapse"

    def _rows(self, name: str, table: str) -> list[dict[str, str]]:
        path = Path(self._plan.results, "tables", name, f"{table}.csv")
        return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []

    def _elapsed(self) -> str:
        minutes, seconds = divmod(round(time.monotonic() - self._start), 60)
        return f"{minutes} min " * bool(minutes) + f"{seconds} s"


def _told(changes: list[Change]) -> Iterator[Change]:
    """Without panels of other figures, and with one β where both changed alike."""
    for change in changes:
        if change.what.startswith("beta.") and all(
            change._replace(what=f"beta.{layer}") in changes for layer in "AB"
        ):
            if change.what == "beta.B":
                continue
            change = change._replace(what="beta")
        if change.what == "panel":
            change = change._replace(paper=change.paper or "absent", here=change.here or "left out")
        if "." not in change.panel:
            yield change._replace(paper=change.paper or "none", here=change.here or "none")


def _shift(row: dict[str, str]) -> float:
    """A series that the paper lacks counts most, and a value beyond its grid least."""
    if row["here"] and row["paper"]:
        return abs(float(row["here"]) - float(row["paper"]))
    return float(bool(row["here"]) and "=" not in row["panel"])


def _short(size: str) -> str:
    return f"{float(size):.3f}" if size else "none"


def _few(lines: list[str]) -> list[str]:
    more = f"  … and {len(lines) - _MOST} more; each figure's changes.csv has them all"
    return lines if len(lines) <= _MOST + 1 else [*lines[:_MOST], more]
