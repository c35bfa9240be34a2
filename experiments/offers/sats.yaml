title: Offers in SATS, knowing only which items are identical
seeds: 131-160
quick: {seeds: 131-132}
settings: {mechanism: offers, disclose: identical}
arms:
  - name: 30 queries, 15 rounds
    grid:
      domain: [gsvm, lsvm, srvm, mrvm]
  - name: 100 queries, 20 rounds
    settings: {queries: 100, rounds: 20}
    grid:
      domain: [lsvm, mrvm]
