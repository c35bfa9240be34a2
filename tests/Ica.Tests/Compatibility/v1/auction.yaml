format_version: 1
name: Stored by version 1
goods:
  - {name: North, units: 2, reserve_price: 10, labels: {zone: north}, neighbours: [Middle]}
  - {name: Middle, reserve_price: 10, labels: {zone: north}, numbers: {population: 3}}
  - {name: South, units: 3, reserve_price: 5, labels: {zone: south}}
bidders:
  - Zoë
  - {name: Machine, simulated: true, limits: [{goods: [North], max_units: 1}]}
mechanism: joint
learner: catalogue
payment_rule: vcg-nearest
queries: 6
round_length: 2h
seed: 11
