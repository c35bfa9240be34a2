# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 4, efficiency in GSVM
seeds: 101-200
quick: {seeds: 101-110}
settings: {domain: gsvm, variant: legacy}
arms:
  - name: DNN
    settings: {learner: dnn}
    published:
      efficiency: [98.63, 0.18]
      revenue: 67.81
      vcg_revenue: 80.4
      paper_queries: 53
      paper_max_queries: 78
  - name: SVR
    settings: {learner: svr-quadratic}
    published:
      efficiency: [98.85, 0.13]
      revenue: 77.8
      vcg_revenue: 80.4
      paper_queries: 41.9
      paper_max_queries: 42.8
