-- What a long settlement has found so far. It is no part of the record, and goes when the auction ends.
CREATE TABLE settlements (
  auction_id TEXT PRIMARY KEY REFERENCES auctions (id) ON DELETE CASCADE,
  basis      TEXT NOT NULL, -- The hash of the event that closed the last round, in hexadecimal.
  progress   BYTEA NOT NULL, -- A serialised SettlementProgress.
  findings   BYTEA NOT NULL -- A serialised SaleFindings.
);
