# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 5, selection in LSVM
seeds: 1-100
quick: {seeds: 1-2}
settings: {domain: lsvm, variant: legacy}
arms:
  - name: "R [16,16] N [10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 97.4, revenue: 60.51}
  - name: "R [16,16] N [10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 96.87, revenue: 56.85}
  - name: "R [16,16] N [10,10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 97.45, revenue: 61.15}
  - name: "R [16,16] N [10,10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 97.12, revenue: 59.31}
  - name: "R [32,32] N [10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 97.4, revenue: 62.01}
  - name: "R [32,32] N [10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 96.83, revenue: 59.07}
  - name: "R [32,32] N [10,10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 97.74, revenue: 61.95}
  - name: "R [32,32] N [10,10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 97.12, revenue: 59.56}
  - name: "R [100] N [10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [100]}, national: {hidden_layers: [10]}}
    published: {efficiency: 96.78, revenue: 58.71}
