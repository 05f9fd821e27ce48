-- From format version 3 to 4.

-- `audit_rate` is in frames per million.
ALTER TABLE process ADD COLUMN audit TEXT;
ALTER TABLE process ADD COLUMN audit_rate INTEGER;
ALTER TABLE process ADD COLUMN audit_seed INTEGER;

-- `flags` is an enum audit_flags. `query_ns` is what a query of ours took with nothing in it.
CREATE TABLE audit (
    execution INTEGER PRIMARY KEY,
    flags INTEGER NOT NULL,
    samples INTEGER NOT NULL, gpu_ns INTEGER NOT NULL, query_ns INTEGER NOT NULL
);

CREATE TABLE unpredicated_draw (
    id INTEGER PRIMARY KEY,
    process INTEGER NOT NULL,
    api TEXT NOT NULL,
    frame INTEGER NOT NULL,
    command TEXT NOT NULL,
    site INTEGER, marker INTEGER, amount INTEGER,
    flags INTEGER NOT NULL,
    samples INTEGER NOT NULL, gpu_ns INTEGER NOT NULL, query_ns INTEGER NOT NULL
);
