# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 3, selection in GSVM
seeds: 1-100
quick: {seeds: 1-2}
settings: {domain: gsvm, variant: legacy}
arms:
  - name: "R [16,16] N [10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 98.53, revenue: 69.26}
  - name: "R [16,16] N [10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 98.41, revenue: 68.29}
  - name: "R [16,16] N [10,10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 98.51, revenue: 68.91}
  - name: "R [16,16] N [10,10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [16, 16]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 98.32, revenue: 68.59}
  - name: "R [32,32] N [10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 98.75, revenue: 71.14}
  - name: "R [32,32] N [10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10]}}
    published: {efficiency: 98.94, revenue: 68.47}
  - name: "R [32,32] N [10,10,10] c0=40"
    settings:
      initial_queries: 40
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 98.69, revenue: 71.63}
  - name: "R [32,32] N [10,10,10] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [32, 32]}, national: {hidden_layers: [10, 10, 10]}}
    published: {efficiency: 98.92, revenue: 68.88}
  - name: "R [100] N [100] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type: {regional: {hidden_layers: [100]}, national: {hidden_layers: [100]}}
    published: {efficiency: 98.27, revenue: 66.73}
