-- Times are milliseconds since 1970. The events are the record; the rest of an auction's row is derived from them.
CREATE TABLE auctions (
  position     BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id           TEXT NOT NULL UNIQUE,
  request_id   TEXT UNIQUE,
  request_hash BYTEA NOT NULL,
  name         TEXT NOT NULL,
  live         BIGINT NOT NULL,
  created_at   BIGINT NOT NULL,
  state        BIGINT NOT NULL DEFAULT 0,
  round        BIGINT NOT NULL DEFAULT 0,
  reason       TEXT NOT NULL DEFAULT '',
  last_event   BIGINT NOT NULL DEFAULT 0,
  due_at       BIGINT,
  lease_owner  TEXT,
  lease_until  BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX auctions_due ON auctions (live, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX auctions_state ON auctions (state);

CREATE TABLE events (
  auction_id TEXT NOT NULL REFERENCES auctions (id) ON DELETE CASCADE,
  number     BIGINT NOT NULL,
  payload    BYTEA NOT NULL,
  hash       BYTEA NOT NULL,
  PRIMARY KEY (auction_id, number)
);

CREATE TABLE tokens (
  auction_id TEXT NOT NULL REFERENCES auctions (id) ON DELETE CASCADE,
  bidder     BIGINT NOT NULL,
  hash       BYTEA NOT NULL UNIQUE,
  PRIMARY KEY (auction_id, bidder)
);

CREATE TABLE outages (
  began_at BIGINT NOT NULL,
  ended_at BIGINT PRIMARY KEY
);

CREATE TABLE heartbeat (seen_at BIGINT NOT NULL);
INSERT INTO heartbeat VALUES (0);
