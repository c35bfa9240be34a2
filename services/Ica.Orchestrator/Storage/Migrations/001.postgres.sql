-- Times are milliseconds since 1970. The events are the record; the rest of an auction's row is derived from them.
CREATE TABLE auctions (
  position     BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id           TEXT NOT NULL UNIQUE,
  request_id   TEXT UNIQUE,
  request_hash BYTEA NOT NULL, -- SHA-256 of the specification as it was sent.
  name         TEXT NOT NULL,
  live         BIGINT NOT NULL, -- 1 if any bidder is remote.
  created_at   BIGINT NOT NULL,
  state        BIGINT NOT NULL DEFAULT 0, -- An AuctionState.
  round        BIGINT NOT NULL DEFAULT 0,
  reason       TEXT NOT NULL DEFAULT '',
  last_event   BIGINT NOT NULL DEFAULT 0,
  due_at       BIGINT, -- When an orchestrator must next act unasked; null for never.
  lease_owner  TEXT,
  lease_until  BIGINT NOT NULL DEFAULT 0 -- Until then, no other orchestrator takes it.
);
CREATE INDEX auctions_due ON auctions (live, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX auctions_state ON auctions (state);

CREATE TABLE events (
  auction_id TEXT NOT NULL REFERENCES auctions (id) ON DELETE CASCADE,
  number     BIGINT NOT NULL,
  payload    BYTEA NOT NULL, -- A serialised Event.
  hash       BYTEA NOT NULL,
  PRIMARY KEY (auction_id, number)
);

-- Hashes of the remote bidders' tokens.
CREATE TABLE tokens (
  auction_id TEXT NOT NULL REFERENCES auctions (id) ON DELETE CASCADE,
  bidder     BIGINT NOT NULL, -- The bidder's position in the specification.
  hash       BYTEA NOT NULL UNIQUE,
  PRIMARY KEY (auction_id, bidder)
);

-- Times when no orchestrator ran, which open rounds get back.
CREATE TABLE outages (
  began_at BIGINT NOT NULL,
  ended_at BIGINT PRIMARY KEY
);

-- When an orchestrator last ran.
CREATE TABLE heartbeat (seen_at BIGINT NOT NULL);
INSERT INTO heartbeat VALUES (0);
