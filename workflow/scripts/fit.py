"""Fit the weights of `strategy: tuned` for one panel, on training runs."""

from typing import Any

import mfn
from mfn._model import tuning
from mfn._model.allocation import Allocation
from mfn_files.output import as_csv

from . import job


def fit(spec: dict[str, Any]) -> list[bytes]:
    setting = mfn.Scenario.from_dict(spec["scenario"])._reading.setting
    assert isinstance(setting.free_space, Allocation)
    weights = tuning.fit(setting, setting.free_space)
    return [
        as_csv(("panel", "series", *weights._fields), [(spec["panel"], spec["series"], *weights)])
    ]


if __name__ == "__main__":
    job.run(fit)
