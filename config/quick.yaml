# The same rules, small, into folders of their own.
runs: 6
nodes: {global: 1e5, local: 3000}
runs_per_job: {local: 6}
folders: {results: results/quick, figures: figures/quick}

fig06: &coarse {beta_grid: {step: 0.05}}
fig07: *coarse
fig08: *coarse
ext03: {runs: none}
ext04: {sizes: [1e3, 1e4]}
