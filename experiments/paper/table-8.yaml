# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 8, efficiency in MRVM
seeds: 101-150
quick: {seeds: 101-102}
settings: {domain: mrvm, variant: legacy}
arms:
  - name: DNN
    settings: {learner: dnn}
    published:
      efficiency: [95.04, 0.14]
      revenue: 30.59
      vcg_revenue: 44.3
      paper_queries: 334
      paper_max_queries: 908
  - name: SVR
    settings: {learner: svr-quadratic}
    published:
      efficiency: [94.58, 0.14]
      revenue: 35.2
      vcg_revenue: 44.3
      paper_queries: 265
      paper_max_queries: 630
