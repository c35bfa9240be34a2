-- The organisation that an auction belongs to; empty for none.
ALTER TABLE auctions ADD COLUMN organisation TEXT NOT NULL DEFAULT '';
CREATE INDEX auctions_organisation ON auctions (organisation, position);

-- The request id, unique within an organisation. It replaces request_id, which is unique among all auctions, and which
-- SQLite can neither change nor drop.
ALTER TABLE auctions ADD COLUMN request_key TEXT;
UPDATE auctions SET request_key = request_id;
CREATE UNIQUE INDEX auctions_request ON auctions (organisation, request_key);

-- All that is kept of deleted auctions.
CREATE TABLE deletions (
  auction_id   TEXT PRIMARY KEY,
  organisation TEXT NOT NULL,
  deleted_at   INTEGER NOT NULL,
  actor        TEXT NOT NULL, -- An Actor, as JSON.
  reason       TEXT NOT NULL
) STRICT;
CREATE INDEX deletions_time ON deletions (deleted_at);
