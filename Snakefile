# Config → recursion and simulation jobs → tables → notebooks → figures.

from workflow.planning import machine
from workflow.planning.plan import EXTENSIONS, PAPER, load_plan

PLAN = load_plan(workflow.overwrite_configfiles, workflow.config_settings.config)
RESULTS, FIGURES = PLAN.results, PLAN.figure_folder


include: "workflow/rules/common.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/evaluation.smk"


rule all:
    """Every figure of the paper, and any scenario that an override lists."""
    default_target: True
    input:
        products(*PAPER, *PLAN.scenarios),


rule extensions:
    """The four figures that are not from the paper."""
    input:
        products(*EXTENSIONS),


rule scenarios:
    """Only the scenarios that an override lists."""
    input:
        products(*PLAN.scenarios),


for figure in PAPER + EXTENSIONS:

    rule:
        name:
            figure
        input:
            products(figure),


onstart:
    machine.lock(RESULTS)
