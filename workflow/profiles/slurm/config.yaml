# ./run snakemake all --profile workflow/profiles/slurm
executor: slurm
jobs: 32
latency-wait: 60
