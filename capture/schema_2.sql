-- From format version 1 to 2. A version only adds tables, and columns that may be NULL: that is what
-- lets an older capture be read with no change to its file.

ALTER TABLE process ADD COLUMN hint_distance INTEGER;
ALTER TABLE process ADD COLUMN frames INTEGER;

ALTER TABLE device ADD COLUMN runtime_name TEXT;
ALTER TABLE device ADD COLUMN driver TEXT;
ALTER TABLE device ADD COLUMN software INTEGER;

ALTER TABLE call ADD COLUMN half_written INTEGER;

-- The distance times 4, plus an enum hint_boundary.
ALTER TABLE execution ADD COLUMN hint_lead INTEGER;

-- A frame may have several rows, which add up.
CREATE TABLE frame_time (
    process INTEGER NOT NULL,
    api TEXT NOT NULL,
    frame INTEGER NOT NULL,
    gpu_ns INTEGER NOT NULL,
    timestamp_ns INTEGER,
    unused_queries INTEGER NOT NULL, unused_query_ns INTEGER NOT NULL
);
