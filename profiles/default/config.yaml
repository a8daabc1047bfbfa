# Snakemake reads this profile by itself; it looks for it beside the Snakefile.
scheduler: greedy
rerun-incomplete: true
rerun-triggers: mtime  # results are keyed by their content, so no record is needed
nolock: true  # workflow/session.py takes a lock that a killed run cannot leave behind
