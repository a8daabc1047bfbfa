"""The page: where panels go, their titles, one legend, and what the figure says of itself."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
from IPython.display import Image, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from . import labels
from .results import STRATEGY, Panel, Results

Title = Callable[[labels.Parameters], str]

#: A journal's column and page, in inches.
COLUMN, PAGE = 3.4, 7.0
#: The colours in which `mfn.plot` draws the layers and the regimes, for the sketches.
COLOURS = {
    "A": "#d62728",
    "B": "#8f5fc4",
    "dual": "#c3e6b8",
    "a_only": "#f4a94f",
    "b_only": "#2a9490",
    "collapse": "#fdeaf0",
}
CHANGED = "#a84300"
FAINT: dict[str, Any] = {"alpha": 0.33, "linewidth": 1.1}
_LINE = 0.15  # inches for a line of text
_MOST_CHANGES = 4

matplotlib.style.use(["default", "mfn.paper"])


def grid(
    panels: Sequence[Panel], title: Title, columns: int, width: float, height: float
) -> tuple[Figure, list[Axes]]:
    """Titled axes for the panels, `columns` to a row. `height` is that of a row."""
    rows = [[(p, height) for p in panels[k : k + columns]] for k in range(0, len(panels), columns)]
    figure, places = lay_out(rows, title, width)
    return figure, [figure.add_subplot(place, **name) for place, name in places]


def lay_out(
    rows: list[list[tuple[Panel, float]]],
    title: Title,
    width: float,
    wide: Sequence[int] = (),
    columns: int = 1,
) -> tuple[Figure, list[tuple[SubplotSpec, dict[str, Any]]]]:
    """A place for each panel and its height, with what names its axes. A `wide` row has one."""
    columns = max(columns, *map(len, rows))
    titles = [
        [_title(panel, title, width / (1 if y in wide else columns)) for panel, _ in row]
        for y, row in enumerate(rows)
    ]
    heights = [
        max(height for _, height in row) + _LINE * max(text.count("\n") for text in texts)
        for row, texts in zip(rows, titles, strict=True)
    ]
    figure = Figure(figsize=(width, sum(heights) + 0.25))
    cells = figure.add_gridspec(len(rows), columns, height_ratios=heights)
    return figure, [
        (cells[y, :] if y in wide else cells[y, x], {"title": titles[y][x], "gid": panel.name})
        for y, row in enumerate(rows)
        for x, (panel, _) in enumerate(row)
    ]


def _title(panel: Panel, title: Title, inches: float) -> str:
    """What the panel is; below that which variant, and what is not as in the paper."""
    letter = f"({labels.escape(panel.name)})" * (list(panel.results.parameters) != ["a"])
    variant = [labels.equation(*pair) for pair in panel.fixed.items()]
    said = {f"{labels.symbol(key)} varied" for key in panel.fixed}
    changes = [text for text in _few(panel.changes, panel.results) if text not in said]
    texts = f"{letter} {title(panel.constants())}", "; ".join(variant + changes)
    return "\n".join(line for text in texts for line in labels.wrap(text, min(inches, 4.2) - 0.4))


def _few(changes: Any, results: Results) -> list[str]:
    texts = labels.changes(changes, results.source)
    if len(texts) <= _MOST_CHANGES + 1:
        return texts
    return [*texts[:_MOST_CHANGES], f"and {len(texts) - _MOST_CHANGES} more in changes.csv"]


def one_legend(figure: Figure) -> None:
    """Gather the panels' legends below them. Sweeps keep their own, unless they all agree."""
    legends = {}
    for legend in filter(None, (axes.get_legend() for axes in figure.axes)):
        key = legend.get_title().get_text().replace(STRATEGY, "")
        legends[legend] = (key, *(text.get_text() for text in legend.get_texts()))
    sweeps = {texts for texts in legends.values() if texts[0]}
    entries: dict[str, Any] = {}
    faint = {
        str(line.get_label())
        for axes in figure.axes
        for line in axes.lines
        if line.get_gid() == "faint"
    }
    last = ("theory", "simulation", *faint)
    for legend, (key, *names) in legends.items():
        if not key or len(sweeps) == 1:
            key = labels.SYMBOLS.get(key, key.removeprefix("cross-layer influence "))
            names = [f"{key} = {name}" if key and name not in last else name for name in names]
            entries |= zip(names, legend.legend_handles, strict=True)
            legend.remove()
    entries |= dict.fromkeys(faint, Line2D([], [], color="black", **FAINT))
    order = sorted(
        entries,
        key=lambda name: (name in last, isinstance(entries[name], Line2D), name == "collapse"),
    )
    spacing: Any = {"handlelength": 2, "columnspacing": 0.9, "handletextpad": 0.4}
    for rows in range(1, len(order) + 1):
        spacing |= {"loc": "outside lower center", "ncols": -(-len(order) // rows)}
        legend = figure.legend([entries[name] for name in order], order, **spacing)
        if legend.get_window_extent().width < figure.bbox.width or rows == len(order):
            figure.set_figheight(figure.get_figheight() + _LINE * (rows - 1))
            break
        legend.remove()


def mark_as_extension(figure: Figure) -> None:
    figure.suptitle("Extension: not from the paper.", x=0.005, ha="left", size=8, style="italic")


def _mark(figure: Figure, results: Results) -> None:
    """Say that the parameters are not the paper's, with the changes that no title names."""
    changed, titled = len(results.changes) > 0, {axes.get_gid() for axes in figure.axes}
    unnamed = "; ".join(_few(results.changes[~results.changes["panel"].isin(titled)], results))
    sampling = "; ".join(_few(results.sampling, results))
    texts = [
        figure.get_suptitle(),
        f"CHANGED: not the {results.source}'s parameters{'; ' * bool(unnamed)}{unnamed}." * changed,
        f"Simulated with {sampling}." * bool(sampling),
        *map(labels.escape, dict.fromkeys(results.notes)),
    ]
    if any(texts[1:]):
        lines = labels.wrap(
            " ".join(texts), (figure.get_figwidth() - 0.1) * (1 if changed else 9 / 7)
        )
        look: Any = {"color": CHANGED, "size": 9} if changed else {"color": "0.35", "size": 7}
        figure.suptitle("\n".join(lines), x=0.005, ha="left", **look)
        figure.set_figheight(figure.get_figheight() + _LINE * len(lines))


class _RepeatableLayout(ConstrainedLayoutEngine):
    """The solver's last digits differ between processes, which can move a pixel."""

    def execute(self, fig: Figure) -> None:
        super().execute(fig)
        for axes in filter(Axes.get_in_layout, fig.axes):
            box = axes.get_position(original=True)
            axes.set_position(Bbox(box.get_points().round(9)))
            axes.set_in_layout(True)  # which setting a position turns off


def save(figure: Figure, output: str | None, results: Results | None = None) -> None:
    """Mark and show the figure and, if `output` is given, write OUTPUT.pdf and OUTPUT.png."""
    if results and not figure.get_gid():  # once, however often a cell is run
        _mark(figure, results)
        figure.set_gid("marked")
    if isinstance(layout := figure.get_layout_engine(), ConstrainedLayoutEngine):
        figure.set_layout_engine(_RepeatableLayout(**layout.get()))
    figure.savefig(png := io.BytesIO(), format="png", dpi=300 if output else 200)
    if output:
        figure.set_layout_engine("none")  # the PDF keeps the PNG's layout, which saves a pass
        Path(f"{output}.png").write_bytes(png.getvalue())
        figure.savefig(f"{output}.pdf", metadata={"CreationDate": None})  # so that the bytes repeat
    display(Image(png.getvalue(), width=round(130 * figure.get_figwidth())))
