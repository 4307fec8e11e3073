
-- For the rows of one table that belong to one owner, such as a recording:
-- how many there are, and the sum of their CRC-32s.
CREATE TABLE checksum (
  tbl TEXT NOT NULL,
  owner ANY NOT NULL,
  count INTEGER NOT NULL,
  sum INTEGER NOT NULL,
  PRIMARY KEY (tbl, owner)
) STRICT, WITHOUT ROWID;

-- Each transaction leaves a new random mark, which tells whether a log belongs to the file.
CREATE TABLE lineage (label TEXT NOT NULL, previous TEXT NOT NULL, mark TEXT NOT NULL) STRICT;
INSERT INTO lineage VALUES ('Shadowfix lineage ', hex(zeroblob(16)), hex(randomblob(16)));
