# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 7, selection in MRVM
seeds: 1-19
quick: {seeds: 1}
settings: {domain: mrvm, variant: legacy}
arms:
  - name: "L [10,10] R [32,32] N [32,32] c0=70"
    settings:
      initial_queries: 70
      learner_settings_by_type:
        local: {hidden_layers: [10, 10]}
        regional: {hidden_layers: [32, 32]}
        national: {hidden_layers: [32, 32]}
    published: {efficiency: 93.54, revenue: 31.02}
  - name: "L [10,10] R [32,32] N [32,32] c0=50"
    settings:
      initial_queries: 50
      learner_settings_by_type:
        local: {hidden_layers: [10, 10]}
        regional: {hidden_layers: [32, 32]}
        national: {hidden_layers: [32, 32]}
    published: {efficiency: 94.07, revenue: 33.51}
  - name: "L [10,10] R [32,32] N [32,32] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type:
        local: {hidden_layers: [10, 10]}
        regional: {hidden_layers: [32, 32]}
        national: {hidden_layers: [32, 32]}
    published: {efficiency: 94.73, revenue: 31.88}
  - name: "L [10,10] R [32,32] N [32,32] c0=20"
    settings:
      initial_queries: 20
      learner_settings_by_type:
        local: {hidden_layers: [10, 10]}
        regional: {hidden_layers: [32, 32]}
        national: {hidden_layers: [32, 32]}
    published: {efficiency: 94.42, revenue: 34.23}
  - name: "L [10,10] R [32,32] N [32,32] c0=10"
    settings:
      initial_queries: 10
      learner_settings_by_type:
        local: {hidden_layers: [10, 10]}
        regional: {hidden_layers: [32, 32]}
        national: {hidden_layers: [32, 32]}
    published: {efficiency: 94.54, revenue: 34.78}
  - name: "L [16,16] R [16,16] N [16,16] c0=30"
    settings:
      initial_queries: 30
      learner_settings_by_type:
        local: {hidden_layers: [16, 16]}
        regional: {hidden_layers: [16, 16]}
        national: {hidden_layers: [16, 16]}
    published: {efficiency: 94.46, revenue: 31.39}
  - name: "L [16,16] R [16,16] N [16,16] c0=20"
    settings:
      initial_queries: 20
      learner_settings_by_type:
        local: {hidden_layers: [16, 16]}
        regional: {hidden_layers: [16, 16]}
        national: {hidden_layers: [16, 16]}
    published: {efficiency: 94.88, revenue: 30.31}
  - name: "L [16,16] R [16,16] N [16,16] c0=10"
    settings:
      initial_queries: 10
      learner_settings_by_type:
        local: {hidden_layers: [16, 16]}
        regional: {hidden_layers: [16, 16]}
        national: {hidden_layers: [16, 16]}
    published: {efficiency: 95.0, revenue: 31.97}
  - name: "L [10,10] R [16,16,16] N [16,16,16] c0=10"
    settings:
      initial_queries: 10
      learner_settings_by_type:
        local: {hidden_layers: [10, 10]}
        regional: {hidden_layers: [16, 16, 16]}
        national: {hidden_layers: [16, 16, 16]}
    published: {efficiency: 94.74, revenue: 31.12}
