import re

KERNELS = {
    "recursion": ["jit", "recursion", "mean_field", "regimes"],
    "global": ["jit", "global_rule", "runs", "workspace"],
    "local": ["jit", "local_rule", "runs", "graphs", "exposure"],
}


def part(job):
    return f"{RESULTS}/parts/{job.name}.csv"


def jobs_of(program):
    names = [re.escape(job.name) for job in PLAN.jobs.values() if job.program == program]
    return "|".join(names)


def job_code(wildcards):
    job = PLAN.jobs[wildcards.job]
    readers = ["mfn/_keys", "mfn/_notation"] + ["mfn_files/*"] * bool(job.spec.get("data"))
    return [
        *model("setting", "distributions", "allocation", *KERNELS[job.kernel]),
        *model("tuning" if job.program == "fit" else "setting"),
        *sources(
            f"workflow/scripts/{job.program}.py", *(f"src/{r}.py" for r in readers)
        ),
    ]


def job_inputs(wildcards):
    job = PLAN.jobs[wildcards.job]
    return {
        "code": sorted(set(job_code(wildcards))),
        "cache": f"{RESULTS}/kernels/{job.kernel}",
        "fits": [part(fit) for fit in job.fits],
    }


rule compile:
    """Each kernel is compiled once, into a cache that the other jobs only read."""
    input:
        lambda wildcards: model(*KERNELS[wildcards.kernel]),
    output:
        cache=directory(f"{RESULTS}/kernels/{{kernel}}"),
    log:
        **logs("compile/{kernel}"),
    priority: 2
    threads: 1
    resources:
        mem_mb=400,
        runtime=10,
    params:
        spec=lambda wildcards: json.dumps(wildcards.kernel),
    shell:
        "export NUMBA_CACHE_DIR={output.cache:q}; " + script("compile", "")


rule recursion:
    input:
        unpack(job_inputs),
    output:
        f"{RESULTS}/parts/{{job}}.csv",
    log:
        **logs("{job}"),
    wildcard_constraints:
        job=jobs_of("recursion"),
    priority: 1
    threads: 1
    resources:
        mem_mb=lambda wildcards: PLAN.jobs[wildcards.job].megabytes,
        runtime=lambda wildcards: PLAN.jobs[wildcards.job].minutes,
    params:
        spec=lambda wildcards: json.dumps(PLAN.jobs[wildcards.job].spec),
        program=lambda wildcards: PLAN.jobs[wildcards.job].program,
    shell:
        "export NUMBA_CACHE_DIR={input.cache:q}; "
        + script("{params.program}", "{input.fits:q} --output {output:q}")


use rule recursion as simulation with:
    wildcard_constraints:
        job=jobs_of("simulation"),


use rule recursion as fit with:
    wildcard_constraints:
        job=jobs_of("fit"),
    priority: 2


def table_spec(wildcards):
    figure = PLAN.figures[wildcards.figure]
    panels = figure.panels if wildcards.table in ("gains", "ceiling") else {}
    jobs = [job.name for job in figure.tables[wildcards.table]]
    return json.dumps({"table": wildcards.table, "jobs": jobs, "panels": panels})


rule table:
    """One tidy table from the parts that its jobs wrote."""
    input:
        code=model("estimates", "regimes") + sources("workflow/scripts/table.py"),
        parts=lambda wildcards: map(part, PLAN.figures[wildcards.figure].tables[wildcards.table]),
    output:
        f"{RESULTS}/tables/{{figure}}/{{table}}.csv",
    log:
        **logs("{figure}/table-{table}"),
    localrule: True
    threads: 1
    resources:
        mem_mb=300,
        runtime=10,
    params:
        spec=table_spec,
        parts=f"{RESULTS}/parts",
    shell:
        script("table", "{params.parts:q} --output {output:q}")


rule parameters:
    """A figure's slice of the config, as it was understood."""
    output:
        f"{RESULTS}/tables/{{figure}}/parameters.json",
    log:
        **logs("{figure}/parameters"),
    localrule: True
    threads: 1
    resources:
        mem_mb=100,
        runtime=5,
    params:
        spec=lambda wildcards: json.dumps(PLAN.figures[wildcards.figure].panels),
    shell:
        script("parameters", "--output {output:q}")
