# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
# For true times, run this file alone, into a folder of its own, with --parallel 1.
title: Table 9, run time
seeds: 101-105
quick: {seeds: 101-102}
settings: {variant: legacy}
arms:
  - name: GSVM
    settings: {domain: gsvm}
    published: {problem_seconds: 15.9, iteration_seconds: 30.51, seconds: 2640}
  - name: LSVM
    settings: {domain: lsvm}
    published: {problem_seconds: 39.75, iteration_seconds: 51.69, seconds: 3900}
  - name: MRVM
    settings: {domain: mrvm}
    published: {problem_seconds: 3.67, iteration_seconds: 26.75, seconds: 27420}
