
-- Where people were, once a second, for up to a minute from start (seconds
-- since 1970). Time that no row covers is unknown. docs/visitors.md gives the
-- encoding of data.
CREATE TABLE track (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  origin TEXT NOT NULL, -- Live, Replay or Simulated, which are never mixed
  start INTEGER NOT NULL,
  seconds INTEGER NOT NULL,
  crc INTEGER NOT NULL, -- CRC-32 of data
  data BLOB NOT NULL
) STRICT;
CREATE INDEX track_by_time ON track (origin, start, id, seconds);

-- The visitor figures of the day from start, which can always be made again.
CREATE TABLE track_summary (
  origin TEXT NOT NULL,
  start INTEGER NOT NULL,
  made_from TEXT NOT NULL, -- names the tracks, zones and rules that were used
  data BLOB NOT NULL,
  PRIMARY KEY (origin, start)
) STRICT;
