name: Sale
goods:
  - &lot {name: A, units: 2, reserve_price: 1000}
  - {<<: *lot, name: B}
bidders: Ann, Bob
round_length: 1h30m
limits:
  - goods: [A, B]
    max_units: 2
mechanism: offers
