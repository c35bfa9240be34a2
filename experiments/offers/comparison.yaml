# The plot of loss against queries.
title: Four mechanisms outside SATS
seeds: 101-103
quick: {seeds: 101}
grid:
  domain: [slots, packages, budget, jobs, routes, lanes, bands]
arms:
  - {name: "offers, at most 30 queries", settings: {mechanism: offers}}
  - {name: "offers, at most 100 queries", settings: {mechanism: offers, queries: 100, rounds: 20}}
  - {name: joint, settings: {mechanism: joint}}
  - {name: mlca, settings: {mechanism: mlca}}
  - {name: "cca, with raised bids at the end", settings: {mechanism: cca, supplementary: raised}}
