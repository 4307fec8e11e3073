-- A layout never changes. The newest is the site; older ones stay for the
-- recordings that were made with them.
CREATE TABLE layout (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  x0 REAL NOT NULL, y0 REAL NOT NULL, x1 REAL NOT NULL, y1 REAL NOT NULL
) STRICT;
INSERT INTO layout (x0, y0, x1, y1) VALUES (0, 0, 0, 0);

CREATE TABLE node (
  layout INTEGER NOT NULL REFERENCES layout ON DELETE CASCADE,
  number INTEGER NOT NULL,
  id TEXT NOT NULL,
  kind TEXT NOT NULL,
  x REAL, y REAL, z REAL,
  sigma REAL NOT NULL,
  PRIMARY KEY (layout, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE wall (
  layout INTEGER NOT NULL REFERENCES layout ON DELETE CASCADE,
  number INTEGER NOT NULL,
  x0 REAL NOT NULL, y0 REAL NOT NULL, x1 REAL NOT NULL, y1 REAL NOT NULL,
  PRIMARY KEY (layout, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE zone (
  layout INTEGER NOT NULL REFERENCES layout ON DELETE CASCADE,
  number INTEGER NOT NULL,
  name TEXT NOT NULL,
  outline TEXT NOT NULL, -- JSON: [{"x": 0, "y": 0}, ...]
  PRIMARY KEY (layout, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE floor_plan (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  name TEXT NOT NULL,
  metres_per_pixel REAL NOT NULL,
  left_x REAL NOT NULL, top_y REAL NOT NULL,
  picture BLOB NOT NULL
) STRICT;

CREATE TABLE recording (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  role TEXT NOT NULL,
  origin TEXT NOT NULL,
  source TEXT NOT NULL,
  note TEXT NOT NULL,
  added REAL NOT NULL,
  state TEXT NOT NULL, -- importing (not yet part of the project), recording, interrupted or whole
  layout INTEGER NOT NULL REFERENCES layout,
  baseline INTEGER REFERENCES recording ON DELETE SET NULL,
  calendar INTEGER NOT NULL DEFAULT 0,
  utc_offset INTEGER NOT NULL DEFAULT 0,
  readings INTEGER NOT NULL DEFAULT 0,
  phases INTEGER NOT NULL DEFAULT 0,
  t0 REAL, t1 REAL,
  revision INTEGER NOT NULL DEFAULT 0 -- counts changes to readings, truth and layout
) STRICT;

CREATE TABLE link (
  recording INTEGER NOT NULL REFERENCES recording ON DELETE CASCADE,
  number INTEGER NOT NULL,
  tx TEXT NOT NULL, rx TEXT NOT NULL,
  PRIMARY KEY (recording, number)
) STRICT, WITHOUT ROWID;

-- Each column of a block is count little-endian float64s, compressed by zlib.
-- NaN is unknown, and a column that is all unknown is NULL.
CREATE TABLE block (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  recording INTEGER NOT NULL REFERENCES recording ON DELETE CASCADE,
  t0 REAL NOT NULL, t1 REAL NOT NULL,
  count INTEGER NOT NULL,
  phases INTEGER NOT NULL,
  t BLOB NOT NULL, link BLOB NOT NULL,
  rssi BLOB, phase BLOB, freq_mhz BLOB, channel BLOB, doppler_hz BLOB
) STRICT;
CREATE INDEX block_by_time ON block (recording, t0, id, t1);

CREATE TABLE truth (
  recording INTEGER NOT NULL REFERENCES recording ON DELETE CASCADE,
  t REAL NOT NULL,
  target TEXT NOT NULL,
  x REAL, y REAL
) STRICT;
CREATE INDEX truth_by_recording ON truth (recording);

CREATE TABLE odometry (
  recording INTEGER NOT NULL REFERENCES recording ON DELETE CASCADE,
  t REAL NOT NULL,
  distance REAL, turn REAL
) STRICT;
CREATE INDEX odometry_by_recording ON odometry (recording);

CREATE TABLE gap (
  recording INTEGER NOT NULL REFERENCES recording ON DELETE CASCADE,
  t0 REAL NOT NULL, t1 REAL NOT NULL,
  cause TEXT NOT NULL
) STRICT;

CREATE TABLE setting (
  key TEXT PRIMARY KEY,
  value TEXT NOT NULL -- JSON
) STRICT;

-- Trained models, which can always be made again.
CREATE TABLE model (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  key TEXT NOT NULL UNIQUE,
  data BLOB NOT NULL
) STRICT;
