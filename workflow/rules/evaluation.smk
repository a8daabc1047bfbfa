CHECKED = [name for name in PAPER if PLAN.figures[name].tables]
REPORTED = PAPER + PLAN.scenarios


rule claims:
    input:
        tables=tables(*CHECKED),
        code=sources("workflow/claims/*.py", "workflow/scripts/claims.py"),
        reference=sources("figures/reference/fig*/*"),
    output:
        f"{RESULTS}/claims.csv",
        f"{RESULTS}/comparison.json",
    log:
        **logs("claims"),
    localrule: True
    threads: 1
    resources:
        mem_mb=300,
        runtime=10,
    params:
        spec="null",
        folders=[f"{RESULTS}/tables", str(REFERENCE)],
    shell:
        script("claims", "{params.folders:q} --output {output:q}")


# The rules below have no outputs, so they run whenever they are asked for.


rule verify:
    """Judge the paper's claims, and compare the tables with figures/reference."""
    input:
        rules.claims.output,
    log:
        **logs("verify"),
    localrule: True
    threads: 1
    resources:
        mem_mb=100,
        runtime=5,
    params:
        spec="null",
    shell:
        script("verify", "{input:q}")


def report_spec(wildcards):
    return json.dumps(
        {
            "tables": {name: list(PLAN.figures[name].tables) for name in REPORTED},
            "timings": list(PLAN.steps(REPORTED)),
            "config": PLAN.sources,
        }
    )


rule report:
    """Write report.html into the results folder."""
    input:
        products(*REPORTED),
        rules.claims.output,
    log:
        **logs("report"),
    localrule: True
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    params:
        spec=report_spec,
        folders=[RESULTS, FIGURES],
        page=f"{RESULTS}/report.html",
    shell:
        script("report", "{params.folders:q} --output {params.page:q}")


def reference_files(wildcards):
    copies = {f"{name}.png": f"{FIGURES}/{name}.png" for name in PAPER + EXTENSIONS}
    for path in tables(*PAPER, *EXTENSIONS):
        copies[os.path.relpath(path, f"{RESULTS}/tables")] = path
    return json.dumps(copies)


rule refresh_reference:
    """Replace figures/reference with the current results."""
    input:
        products(*PAPER, *EXTENSIONS),
    log:
        **logs("refresh"),
    localrule: True
    threads: 1
    resources:
        mem_mb=100,
        runtime=5,
    params:
        spec=reference_files,
        folder=str(REFERENCE),
    shell:
        script("refresh", "{params.folder:q}")
