-- The shape of the floor. An outline is JSON, as a zone's is.
ALTER TABLE layout ADD COLUMN outline TEXT NOT NULL DEFAULT 'null';

CREATE TABLE door (
  layout INTEGER NOT NULL REFERENCES layout ON DELETE CASCADE,
  number INTEGER NOT NULL,
  x0 REAL NOT NULL, y0 REAL NOT NULL, x1 REAL NOT NULL, y1 REAL NOT NULL,
  PRIMARY KEY (layout, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE obstacle (
  layout INTEGER NOT NULL REFERENCES layout ON DELETE CASCADE,
  number INTEGER NOT NULL,
  outline TEXT NOT NULL,
  PRIMARY KEY (layout, number)
) STRICT, WITHOUT ROWID;

-- A planned node is on the map and not yet on the wall.
ALTER TABLE node ADD COLUMN planned INTEGER NOT NULL DEFAULT 0;
