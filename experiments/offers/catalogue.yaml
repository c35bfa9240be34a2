title: Offers and joint in SATS, with the catalogue
seeds: 101-120
quick: {seeds: 101-102}
grid:
  domain: [gsvm, lsvm, srvm, mrvm]
  queries: [30, 50, 100]
arms:
  - {name: offers, settings: {mechanism: offers}}
  - {name: joint, settings: {mechanism: joint}}
