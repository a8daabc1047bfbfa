"""Phase diagrams in the (p, β) plane."""

import pandas as pd
from matplotlib.axes import Axes

import mfn

from .page import rows


def phase_diagram(axes: Axes, regimes: pd.DataFrame, critical: pd.DataFrame) -> None:
    tables = rows(regimes, model="configured"), critical
    mfn.plot(*(table.rename(columns={"beta_a": "beta"}) for table in tables), axes=axes)
