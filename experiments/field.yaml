title: MLCA and the clock auction
seeds: 101-150
quick: {seeds: 101-105}
grid:
  domain: [gsvm, lsvm, srvm, mrvm]
arms:
  - {name: "MLCA, ReLU", settings: {mechanism: mlca, learner: dnn}}
  - {name: "MLCA, monotone", settings: {mechanism: mlca, learner: mvnn}}
  - {name: CCA, settings: {mechanism: cca}}
