def notebook(wildcards):
    own = wildcards.figure in PLAN.scenarios
    (path,) = sources("notebooks/scenario.py" if own else f"notebooks/{wildcards.figure}_*.py")
    return path


rule figure:
    """A notebook reads the figure's tables and draws."""
    input:
        notebook=notebook,
        tables=lambda wildcards: tables(wildcards.figure),
        style=sources(
            "notebooks/drawing/*.py",
            "src/mfn/_plot.py",
            "src/mfn/paper.mplstyle",
            "workflow/scripts/notebook.py",
        ),
    output:
        pdf=f"{FIGURES}/{{figure}}.pdf",
        png=f"{FIGURES}/{{figure}}.png",
        executed=f"{RESULTS}/notebooks/{{figure}}.ipynb",
    log:
        **logs("{figure}/notebook"),
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        spec=lambda wildcards: json.dumps({"tables": f"{RESULTS}/tables/{wildcards.figure}"}),
    shell:
        script("notebook", "{input.notebook:q} --output {output:q}")
