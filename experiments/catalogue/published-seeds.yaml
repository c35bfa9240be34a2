# Give --published a table of per-seed results for paired tests.
title: MRVM on the seeds of the published results
seeds: 10001-10050
quick: {seeds: 10001-10002}
settings: {domain: mrvm, mechanism: joint}
arms:
  - {name: full catalogue, settings: {disclose: full}}
  - {name: identical items only, settings: {disclose: identical}}
