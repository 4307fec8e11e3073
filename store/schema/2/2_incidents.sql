
-- The times at which an alert rule was broken, in seconds since 1970.
CREATE TABLE incident (
  origin TEXT NOT NULL, -- as in track
  start INTEGER NOT NULL,
  rule TEXT NOT NULL,
  zone TEXT NOT NULL, -- empty for the whole room
  until INTEGER NOT NULL, -- its end, or the last time at which it was seen to go on
  ongoing INTEGER NOT NULL,
  text TEXT NOT NULL, -- what staff were told
  PRIMARY KEY (origin, start, rule, zone)
) STRICT, WITHOUT ROWID;
