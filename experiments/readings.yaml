# The two places where the paper's text and its experiments differ, each read both ways.
title: Readings of the paper
seeds: 101-200
quick: {seeds: 101-120}
settings: {variant: legacy}
grid:
  initial_bids: [per-economy, shared]
  learner_settings.l2: [0.01, 0.00001]
arms:
  - {name: GSVM, settings: {domain: gsvm}}
  - {name: LSVM, settings: {domain: lsvm}}
