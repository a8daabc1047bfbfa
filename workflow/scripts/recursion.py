"""One job of the recursion: rows of `theory` or of `regimes`."""

import itertools
from dataclasses import replace
from typing import Any

import mfn
from mfn._model.estimates import SIZES
from mfn._model.mean_field import MeanField
from mfn_files.output import as_csv

from . import job

_HALVINGS = 6  # of a line's step, where it is steep


def recursion(spec: dict[str, Any]) -> list[bytes]:
    setting = mfn.Scenario.from_dict(spec["scenario"])._reading.setting
    betas = [(beta, beta) for beta in spec["betas"]] if "betas" in spec else [setting.beta]
    if "plane" in spec:
        betas = list(itertools.product(spec["plane"], spec["plane"]))
    rows: list[tuple[Any, ...]] = []
    for beta in betas:
        case, labels = replace(setting, beta=beta), (spec["panel"], *beta)
        if spec["table"] == "theory":
            curve = MeanField(case).curve(spec["attack_sizes"], _HALVINGS * ("refine" in spec))
            rows += [(*labels, p, *(round(n, 9) for n in sizes)) for p, *sizes in curve.tolist()]
            continue
        # The model as configured, then its joint-functionality counterpart.
        for name, model in (("configured", case), ("joint", replace(case, joint=True))):
            for span in MeanField(model).spans():
                rows.append(
                    (*labels, name, round(span.p_from, 8), round(span.p_to, 8), span.regime)
                )
    columns = ("p", *SIZES) if spec["table"] == "theory" else ("model", "p_from", "p_to", "regime")
    return [as_csv(("panel", "beta_a", "beta_b", *columns), rows)]


if __name__ == "__main__":
    job.run(recursion)
