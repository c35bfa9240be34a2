# The README's plot.
title: Three mechanisms in MRVM
seeds: 101-110
quick: {seeds: 101-102}
settings: {domain: mrvm}
arms:
  - {name: "joint, using the catalogue", settings: {mechanism: joint, queries: 100}}
  - {name: "MLCA, monotone networks", settings: {mechanism: mlca, learner: mvnn}}
  - {name: clock auction, settings: {mechanism: cca}}
