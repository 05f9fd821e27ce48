-- From format version 2 to 3.

ALTER TABLE process ADD COLUMN symbol_path TEXT;

-- Why its frames have no source lines, and what to do about it.
ALTER TABLE module ADD COLUMN missing_lines TEXT;

-- MODULE+OFFSET, the name that the frame would have without symbols.
ALTER TABLE stack ADD COLUMN address TEXT;

-- `denied` is the part of `count` that the program's own info-queue filter turned away.
ALTER TABLE message ADD COLUMN first_frame INTEGER;
ALTER TABLE message ADD COLUMN denied INTEGER;

-- It has a row from before a writer starts its write-ahead log until that writer has finished, so
-- a copy of the file alone shows what it lacks.
CREATE TABLE unfinished (writer INTEGER);
