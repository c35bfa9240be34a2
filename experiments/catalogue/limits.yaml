title: Fewer queries, noise and less disclosure
seeds: 101-200
quick: {seeds: 101-102}
settings: {mechanism: joint}
grid:
  domain: [gsvm, lsvm, srvm, mrvm]
arms:
  - {name: 30 queries, settings: {queries: 30}}
  - {name: 2% noise, settings: {noise: 0.02}}
  - {name: identical items only, settings: {disclose: identical}}
  - {name: anonymous items, settings: {disclose: anonymous}}
