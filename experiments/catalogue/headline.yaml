title: Joint mechanism with the catalogue learner
seeds: 101-200
quick: {seeds: 101-103}
settings: {mechanism: joint}
grid:
  queries: [100, 50]
  domain: [gsvm, lsvm, srvm, mrvm]
