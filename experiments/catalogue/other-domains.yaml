title: Domains that the kernel was not built for
seeds: 101-130
quick: {seeds: 101-102}
grid:
  domain: [slots, packages, budget]
arms:
  - {name: "joint, catalogue", settings: {mechanism: joint}}
  - {name: "MLCA, ReLU", settings: {mechanism: mlca, learner: dnn}}
  - {name: "MLCA, monotone", settings: {mechanism: mlca, learner: mvnn}}
  - {name: PVM, settings: {mechanism: pvm, method: search}}
  - {name: CCA, settings: {mechanism: cca, supplementary: raised}}
