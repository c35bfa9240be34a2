title: Figure 3, MIP run time by architecture
kind: mip
seeds: 101-120
quick: {seeds: 101-103, settings: {time_limit: 5}}
settings: {domain: lsvm, variant: legacy, initial_queries: 50, time_limit: 600, solver_settings.relative_gap: 0.0001}
grid:
  hidden_layers: [[10], [100], [10, 10], [10, 10, 10], [32, 32]]
