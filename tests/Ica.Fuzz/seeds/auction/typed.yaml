goods:
	- &lot
		name: “A”
		reserve_price: €1,200.50
		numbers: {depth: 1.5}
	- {<<: [*lot], name: !t B, neighbours: A}
bidders: Ann, Acme, Inc. #1
hidden_layers: 16,16
start_prices: [1, 2]
target_gap: 1%
round_length: 1 day, 2h30
