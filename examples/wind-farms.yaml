# Five offshore wind sites. Only `goods` and `bidders` are required.
name: Offshore wind sites
goods: sites.csv
bidders:
  - Boreal Wind
  - name: Côte Énergie
    simulated: true
  - name: Dune Power
    simulated: true
limits:
  - max_units: 4
mechanism: offers
rounds: 8
queries: 16
payment_rule: vcg
round_length: 2h
currency_unit: 1
