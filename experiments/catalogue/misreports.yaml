# The bidder who misreports changes with the seed. A factor of 1 is the truthful baseline.
title: One bidder misreports
seeds: 101-135
quick: {seeds: 101-102}
settings: {domain: srvm, disclose: identical}
grid:
  misreport: [{factor: 1}, {factor: 0.8}, {factor: 1.2}, {random: true}]
arms:
  - {name: offers, settings: {mechanism: offers}}
  - {name: joint, settings: {mechanism: joint, queries: 50}}
  - {name: MLCA, settings: {mechanism: mlca, queries: 50}}
  - {name: PVM, settings: {mechanism: pvm, queries: 36}}
  - {name: CCA, settings: {mechanism: cca, supplementary: raised}}
