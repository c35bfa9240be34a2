-- Times are milliseconds since 1970. The events are the record; the rest of an auction's row is derived from them.
CREATE TABLE auctions (
  position     INTEGER PRIMARY KEY AUTOINCREMENT,
  id           TEXT NOT NULL UNIQUE,
  request_id   TEXT UNIQUE,
  request_hash BLOB NOT NULL, -- SHA-256 of the specification as it was sent.
  name         TEXT NOT NULL,
  live         INTEGER NOT NULL, -- 1 if any bidder is remote.
  created_at   INTEGER NOT NULL,
  state        INTEGER NOT NULL DEFAULT 0, -- An AuctionState.
  round        INTEGER NOT NULL DEFAULT 0,
  reason       TEXT NOT NULL DEFAULT '',
  last_event   INTEGER NOT NULL DEFAULT 0,
  due_at       INTEGER, -- When an orchestrator must next act unasked; null for never.
  lease_owner  TEXT,
  lease_until  INTEGER NOT NULL DEFAULT 0 -- Until then, no other orchestrator takes it.
) STRICT;
CREATE INDEX auctions_due ON auctions (live, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX auctions_state ON auctions (state);

CREATE TABLE events (
  auction_id TEXT NOT NULL REFERENCES auctions (id) ON DELETE CASCADE,
  number     INTEGER NOT NULL,
  payload    BLOB NOT NULL, -- A serialised Event.
  hash       BLOB NOT NULL,
  PRIMARY KEY (auction_id, number)
) STRICT;

-- Hashes of the remote bidders' tokens.
CREATE TABLE tokens (
  auction_id TEXT NOT NULL REFERENCES auctions (id) ON DELETE CASCADE,
  bidder     INTEGER NOT NULL, -- The bidder's position in the specification.
  hash       BLOB NOT NULL UNIQUE,
  PRIMARY KEY (auction_id, bidder)
) STRICT;

-- Times when no orchestrator ran, which open rounds get back.
CREATE TABLE outages (
  began_at INTEGER NOT NULL,
  ended_at INTEGER PRIMARY KEY
) STRICT;

-- When an orchestrator last ran.
CREATE TABLE heartbeat (seen_at INTEGER NOT NULL) STRICT;
INSERT INTO heartbeat VALUES (0);
