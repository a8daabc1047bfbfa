"""Tables in, one style, figure out."""

import io
import json
import math
from pathlib import Path
from typing import Any

import matplotlib.style
import pandas as pd
from IPython.display import Image, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

#: A journal's column and page, in inches.
COLUMN, PAGE = 3.4, 7.0

#: The colours in which `mfn.plot` draws the layers and the regimes, for the sketches.
COLOURS = {
    "A": "#d62728",
    "B": "#8f5fc4",
    "dual": "#b9e2ad",
    "a_only": "#f7b562",
    "b_only": "#2a9490",
    "collapse": "#fdeaf0",
}

matplotlib.style.use(["default", "mfn.paper"])


def read_parameters(tables: str) -> dict[str, dict[str, Any]]:
    return json.loads(Path(tables, "parameters.json").read_text())


def read_table(tables: str, name: str) -> pd.DataFrame:
    return pd.read_csv(Path(tables, f"{name}.csv"), converters={"panel": str, "series": str})


def rows(table: pd.DataFrame, **values: Any) -> pd.DataFrame:
    for column, value in values.items():
        table = table[table[column] == value]
    return table


def grid(count: int, columns: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    """`count` panels, `columns` to a row; `height` is that of a row."""
    columns = min(columns, count)
    lines = math.ceil(count / columns)
    figure = Figure(figsize=(width, lines * height + 0.25))
    return figure, [figure.add_subplot(lines, columns, k + 1) for k in range(count)]


def letter(axes: Axes, name: str, text: str = "") -> None:
    axes.set_title(f"({name}) {text}")


def one_legend(figure: Figure, place: str, **options: Any) -> None:
    """Gather the panels' legends into one."""
    entries: dict[str, Any] = {}
    for legend in filter(None, [axes.get_legend() for axes in figure.axes]):
        names = [text.get_text() for text in legend.get_texts()]
        entries |= zip(names, legend.legend_handles, strict=True)
        legend.remove()
    options |= {"loc": f"outside {place} center", "ncols": 9}
    figure.legend(entries.values(), entries, **options)


def mark_as_extension(figure: Figure) -> None:
    figure.suptitle("Extension: not from the paper", x=0.995, ha="right", size=8, style="italic")


def save(figure: Figure, output: str | None) -> None:
    """Show the figure and, if `output` is given, write OUTPUT.pdf and OUTPUT.png."""
    figure.savefig(png := io.BytesIO(), format="png")
    if output:
        Path(f"{output}.png").write_bytes(png.getvalue())
        figure.savefig(f"{output}.pdf", metadata={"CreationDate": None})  # so that the bytes repeat
    display(Image(png.getvalue(), width=round(130 * figure.get_figwidth())))
