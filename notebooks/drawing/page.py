"""Tables in, one style, figure out."""

import json
import math
from pathlib import Path
from typing import Any

import matplotlib.style
import pandas as pd
from IPython.display import Image, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mfn._plot import STYLE, image

#: A journal's column and page, in inches.
COLUMN, PAGE = 3.4, 7.0

matplotlib.style.use(["default", STYLE])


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


def mark_as_extension(figure: Figure) -> None:
    figure.suptitle("Extension: not from the paper", x=0.995, ha="right", size=8, style="italic")


def save(figure: Figure, output: str | None) -> None:
    """Show the figure and, if `output` is given, write OUTPUT.pdf and OUTPUT.png."""
    png = image(figure, "png")
    if output:
        Path(f"{output}.png").write_bytes(png)
        Path(f"{output}.pdf").write_bytes(image(figure, "pdf"))
    display(Image(png, width=round(130 * figure.get_figwidth())))
