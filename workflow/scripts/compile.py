"""Fill numba's cache for one kernel, by running it on a tiny case."""

import mfn
from mfn._model.mean_field import MeanField
from mfn._model.runs import Run

from . import job


def compile_kernel(kernel: str) -> list[bytes]:
    pair = {"A": "U(1, 2)", "B": "U(1, 2)"}
    case = {"load": pair, "free_space": pair, "beta": 0.1, "nodes": 100}
    if kernel == "local":
        case["network"] = {"kind": "erdos_renyi", "mean_degree": 3}
        case["free_space"] = {"strategy": "local_risk", "budget": 3}
    setting = mfn.Scenario.from_dict(case)._reading.setting
    if kernel == "recursion":
        MeanField(setting).final_sizes(0.1)
    else:
        Run(setting, 0).survivors([setting], [0.1])
    return []


if __name__ == "__main__":
    job.run(compile_kernel)
