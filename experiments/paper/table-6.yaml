# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 6, efficiency in LSVM
seeds: 101-200
quick: {seeds: 101-110}
settings: {domain: lsvm, variant: legacy}
arms:
  - name: DNN
    settings: {learner: dnn}
    published:
      efficiency: [97.74, 0.24]
      revenue: 62.45
      vcg_revenue: 83.4
      paper_queries: 65
      paper_max_queries: 77
  - name: SVR
    settings: {learner: svr-quadratic}
    published:
      efficiency: [96.03, 0.33]
      revenue: 65.6
      vcg_revenue: 83.4
      paper_queries: 48.2
      paper_max_queries: 52.8
