title: Offers outside SATS
seeds: 101-130
quick: {seeds: 101-102}
settings: {mechanism: offers}
grid:
  domain: [slots, packages, budget, jobs, routes, lanes, bands, additive, regions]
arms:
  - {name: "30 queries, 15 rounds"}
  - {name: "100 queries, 20 rounds", settings: {queries: 100, rounds: 20}}
  - {name: prices misjudged, settings: {price_noise: 0.2}}
  - {name: five bundles considered, settings: {considered_bundles: 5}}
