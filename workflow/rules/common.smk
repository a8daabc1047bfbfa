import json
import os
import shlex
import sys

from snakemake.resources import Resource

from workflow.planning.plan import REFERENCE, ROOT

# Jobs import this checkout's code, on one thread, whatever else is installed.
PYTHON = "PYTHONPATH={}:{} NUMBA_NUM_THREADS=1 {} -m".format(
    *(shlex.quote(str(path)) for path in (ROOT / "src", ROOT, sys.executable))
)
# Everything goes to the log, and errors to the terminal too: a full disk keeps no log.
LOGGED = " --timing {log.timing:q} 2>&1 >>{log.text:q} | tee -a {log.text:q} >&2"

if workflow.local_exec and "mem_mb" not in workflow.global_resources:
    workflow.global_resources["mem_mb"] = Resource("mem_mb", machine.spare_megabytes())


wildcard_constraints:
    figure=r"(fig|ext)\d\d|scenarios/\w+",
    table="[a-z]+",
    kernel="[a-z]+",


def script(name, arguments):
    """The command for workflow/scripts/NAME.py. Its `params.spec` arrives on standard input."""
    command = f"{{PYTHON}} workflow.scripts.{name} {arguments}"
    return "printf %s {params.spec:q} | " + command + LOGGED


def logs(name):
    return {"text": f"{RESULTS}/logs/{name}.log", "timing": f"{RESULTS}/timings/{name}.json"}


def sources(*patterns):
    """Snakemake does not follow imports, so a rule lists the modules that it uses as inputs."""
    return sorted(str(path) for pattern in patterns for path in ROOT.glob(pattern))


def model(*modules):
    return sources(*(f"src/mfn/_*/{module}.py" for module in modules))


def tables(*figures):
    return [
        f"{RESULTS}/tables/{figure}/{file}"
        for figure in figures
        for file in ["parameters.json", *(f"{name}.csv" for name in PLAN.figures[figure].tables)]
    ]


def products(*figures):
    images = expand("{folder}/{name}.{kind}", folder=FIGURES, name=figures, kind=["pdf", "png"])
    return images + tables(*figures)
