"""Nothing that is typed is ignored: a key that no panel can use gets a line that says why."""

from collections.abc import Iterator

from mfn_files.entry import Entry, suggestion
from mfn_files.layers import is_none, leaves

from . import config
from .figures import KEYS, Figure, usable_keys

Path = tuple[str, ...]
_NEEDS = {
    **dict.fromkeys(("nodes", "runs", "seed", "runs_per_job"), "a figure that simulates"),
    **dict.fromkeys(("inset", "marked_attack_size", "other_loads"), "lines with markers"),
    "attack_sizes": "a figure with curves; this one scans all attack sizes",
    "cross_sections": "a phase diagram over beta",
    "line_step": "lines from the recursion",
}


def review(files: list[Entry], figure: Figure) -> Iterator[str]:
    """The warnings. A key that no release has accepted in that place is refused."""
    final = config.panels(files, figure.name)
    for k, (file, piece) in enumerate(zip(files, config.pieces(files, figure.name), strict=True)):
        if file.has(figure.name) and not piece:
            yield file.items()[figure.name].note("a figure stays; name the targets that you want")
        panels = config.panels(files[: k + 1], figure.name) if piece else {}
        for path, leaf in leaves(piece) if piece else ():
            if path[0] == "panels" and len(path) == 2 and k:
                if not any(path[1] in own.under("panels") for own in _earlier(files, k, figure)):
                    yield leaf.note("there is no such panel to remove")
            elif path[0] not in config.STRUCTURE and path != ("panels",):
                path = path[2:] if (in_panel := path[0] == "panels") else path
                reached = [name for name, entry in panels.items() if _holds(entry, leaf)]
                if is_none(leaf):
                    yield from _of_none(path, leaf, in_panel)
                elif not reached and path[0] == "network" and path[-1] != "kind":
                    leaf.fail("no panel takes this: each has another kind of network, or its own")
                elif not reached:
                    yield leaf.note("no effect, as no panel takes its value from here")
                elif entries := [final[name] for name in reached if name in final]:
                    yield from _of_value(path, leaf, entries, figure, files)
                    yield from _of_varied(path, leaf, [panels[name] for name in reached])


def alike(figure: Figure) -> Iterator[str]:
    panels = list(figure.panels.items())
    for name, shown in panels:
        twins = [other for other, theirs in panels if theirs == shown]
        if len(twins) > 1 and twins[0] == name and "." not in name:
            yield f"{figure.name}: the panels {', '.join(twins)} have the same parameters"


def _earlier(files: list[Entry], k: int, figure: Figure) -> list[Entry]:
    pieces = config.pieces(files[:k], figure.name)
    return [own for own in pieces if own and not any(p == ("panels",) for p, _ in leaves(own))]


def _holds(panel: Entry, leaf: Entry) -> bool:
    """Whether the panel has a value from that place."""
    return any(own.note("") == leaf.note("") for _, own in leaves(panel))


def _of_none(path: Path, leaf: Entry, in_panel: bool) -> Iterator[str]:
    if path[0] not in KEYS:
        yield leaf.note(f"unknown key; {suggestion(path[0], KEYS)}")
    elif len(path) == 1 and path[0] in config.REQUIRED and not in_panel:
        yield leaf.note("every panel needs this key, and keeps the value that it has")


def _of_value(
    path: Path, leaf: Entry, panels: list[Entry], figure: Figure, files: list[Entry]
) -> Iterator[str]:
    key = path[1].split(".")[0] if path[0] == "vary" else path[0]
    if not any(key in usable_keys(figure.commands(own), figure.lines, own) for own in panels):
        cause = f"no effect, as it needs {_NEEDS[key]}"
        top = config.general(files).get(key)
        restated = top and any(own.written() == leaf.written() for _, own in leaves(top))
        if not restated and not (key == "line_step" and "regimes" in figure.tables):
            leaf.fail(cause)
        yield leaf.note(cause)


def _of_varied(path: Path, leaf: Entry, panels: list[Entry]) -> Iterator[str]:
    """A value beside `vary` may stand as a placeholder. One in a later file was meant to count."""
    varying = [_varying(path, own) for own in panels]
    if all(varying) and (first := varying[0]):
        cause = f"no effect, as {first.key} sets its values; change that"
        if first.source != leaf.source:
            leaf.fail(cause)
        yield leaf.note(cause)


def _varying(path: Path, panel: Entry) -> Entry | None:
    """The entry under `vary` that takes the place of this key."""
    vary = panel.under("vary")
    if path == ("beta",) and {"beta.a", "beta.b"} <= vary.keys():
        return vary["beta.a"]
    outer = (".".join(path[: k + 1]) for k in range(len(path)))
    return next((vary[key] for key in outer if key in vary), None)
