# Every parameter of every figure. config/README.md explains the keys.
# A panel takes what it does not set from its figure, and a figure from the top of this file.

seed: 1
runs: 50
nodes: {global: 1e6, local: 1e5}
line_step: 0.001
runs_per_job: {global: 50, local: 5}
folders: {results: results, figures: figures}

fig02:
  beta: {A: 0.4, B: 0.4}
  capacity: {A: 1, B: 1}

fig04:
  panels:
    a: &heavy_tailed
      load:
        A: Wei(10, 100, 0.4)
        B: Wei(10, 10.78, 6)
      free_space:
        A: 3 * L
        B: U(20, 100)
      beta: 0.1
      attack_sizes: {start: 0, stop: 0.4, step: 0.02}
    b:
      <<: &light_tailed
        load:
          A: U(50, 100)
          B: U(10, 40)
        free_space:
          A: 3 * L
          B: 3 * L
        beta: 1
        attack_sizes: {start: 0, stop: 0.7, step: 0.02}
      inset: {start: 0.32, stop: 0.44, step: 0.002}

fig05:
  <<: &robust_and_fragile
    load:
      A: U(10, 50)
      B: Par(10, 2)
    free_space:
      A: U(30, 60)
      B: 0.5 * L
  beta: {A: 0.2}
  attack_sizes: {start: 0, stop: 0.56, step: 0.02}
  marked_attack_size: &marked 0.2
  panels:
    a: {beta: {B: 0}}
    b: {beta: {B: 0.25}}
    c: {beta: {B: 0.5}}

fig06:
  <<: *robust_and_fragile
  attack_sizes: *marked
  beta_grid: &beta_grid {start: 0, stop: 1, step: 0.005}

fig07:
  load:
    A: U(50, 150)
    B: Wei(15, 100, 0.4)
  free_space:
    A: 2 * L
    B: 2 * L
  beta_grid: *beta_grid
  cross_sections: [0.1, 0.6, 1]

fig08:
  beta_grid: *beta_grid
  panels:
    a:
      load:
        A: U(50, 150)
        B: U(10, 40)
      free_space:
        A: 3 * L
        B: 1.5 * L
    b:
      load:
        A: Par(50, 2)
        B: Par(5, 2)
      free_space:
        A: 0.75 * L
        B: 1.5 * L

fig09:
  <<: &fixed_budget
    beta: 0.2
    free_space: {budget: 720}
  load: &wei_par
    A: Wei(10, 84.25, 0.4)
    B: Par(5, 2)
  other_loads:  # not drawn; the claims that the ranking holds for other loads use them
    par_uni: &par_uni
      A: Par(100, 5)
      B: U(150, 200)
    uni_wei: &uni_wei
      A: U(80, 100)
      B: Wei(10, 225.68, 2)
  attack_sizes: {start: 0, stop: 0.9, step: 0.02}
  panels:
    a: {free_space: {strategy: layer_weighted}}
    b: {free_space: {strategy: equal}}
    c: {free_space: {strategy: tolerance}}

fig10:
  <<: *fixed_budget
  strategies: [local_risk, layer_weighted, equal, tolerance]
  attack_sizes: {start: 0, stop: 0.5, step: 0.01}
  panels:
    a: {load: *wei_par, network: &erdos_renyi {kind: erdos_renyi, mean_degree: 5}}
    b: {load: *par_uni, network: *erdos_renyi}
    c: {load: *uni_wei, network: *erdos_renyi}
    d: {load: *wei_par, network: &scale_free {kind: scale_free, exponent: 2.55, min_degree: 2}}
    e: {load: *par_uni, network: *scale_free}
    f: {load: *uni_wei, network: *scale_free}

# The rest is not from the paper. The target `extensions` makes it.

ext01:  # is laid over fig10, and drawn together with it
  strategies: [tuned]
  attack_sizes: {stop: 0.56}

# ext02, the ceiling, has no parameters: it reads the tables of fig09, fig10 and ext01.

ext03:
  <<: *fixed_budget
  load: *uni_wei
  runs: 10
  strategies: [tuned, local_risk, layer_weighted, equal, tolerance]
  attack_sizes: {start: 0, stop: 0.7, step: 0.01}
  panels:
    a: {attack: random, strategies: &shared [layer_weighted, equal, tolerance]}
    b: {attack: highest_load, strategies: *shared}
    c: {attack: random, network: *erdos_renyi}
    d: {attack: highest_load, network: *erdos_renyi}
    e: {attack: highest_degree, network: *erdos_renyi}
    f: {attack: random, network: *scale_free}
    g: {attack: highest_load, network: *scale_free}
    h: {attack: highest_degree, network: *scale_free}

ext04:
  sizes: [1e3, 1e4, 1e5, 1e6, 1e7]
  panels:
    a: *light_tailed
    b:
      <<: *heavy_tailed
      # Fig. 4a's p = 0.08 is 0.0001 from a jump. Runs fall on either side of it at all these sizes.
      attack_sizes: {start: 0.01, stop: 0.39, step: 0.02}
