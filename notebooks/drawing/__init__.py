"""What the notebooks share. A whole notebook can be:

results = Results(tables)
save(draw(results, "theory", "simulation"), output, results)
"""

from . import labels, reading
from .page import COLOURS, COLUMN, PAGE, grid, mark_as_extension, one_legend, save
from .panels import draw
from .results import Panel, Results

__all__ = [
    "COLOURS",
    "COLUMN",
    "PAGE",
    "Panel",
    "Results",
    "draw",
    "grid",
    "labels",
    "mark_as_extension",
    "one_legend",
    "reading",
    "save",
]
