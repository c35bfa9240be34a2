# A shipper buys a year's haulage on five lanes. A lane's ceiling price is what it costs on the spot market.
name: Freight lanes
direction: buy
goods:
  - { name: Oslo-Bergen, ceiling_price: 120000, neighbours: [Bergen-Oslo] }
  - { name: Bergen-Oslo, ceiling_price: 95000 }
  - { name: Oslo-Trondheim, units: 2, ceiling_price: 140000, neighbours: [Trondheim-Oslo] }
  - { name: Trondheim-Oslo, ceiling_price: 110000 }
  - { name: Trondheim-Bodø, ceiling_price: 180000, neighbours: [Oslo-Trondheim] }
bidders:
  - Fjord Freight
  - name: Nordic Haulage
    simulated: true
  - name: Polar Transport
    simulated: true
mechanism: offers
rounds: 6
queries: 12
round_length: 2h
currency_unit: 1
