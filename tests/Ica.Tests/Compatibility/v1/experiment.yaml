format_version: 1
title: Stored by version 1
kind: efficiency
seeds: 1-2
settings: {domain: srvm}
arms:
  - {name: clock, settings: {mechanism: cca, supplementary: raised}, published: {efficiency: [99.8, 0.1]}}
