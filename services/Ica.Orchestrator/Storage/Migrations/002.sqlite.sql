-- What the auctioneer must know about a history. A warning can outlive its auction, which may have been lost whole.
CREATE TABLE warnings (
  auction_id TEXT NOT NULL,
  subject    TEXT NOT NULL, -- The same for all replicas that notice the same thing.
  noticed_at INTEGER NOT NULL,
  message    TEXT NOT NULL,
  PRIMARY KEY (auction_id, subject)
) STRICT;
