-- The tables of format version 1, which schema_2.sql goes on from. They are not public, but stored
-- captures are compared with them letter by letter, so they never change.
-- The id of a site, object, marker or module is its process's id times 2^32, plus the number that
-- the process gave it.

CREATE TABLE process (
    id INTEGER PRIMARY KEY,
    journal TEXT NOT NULL UNIQUE,
    segment INTEGER NOT NULL DEFAULT 0,
    position INTEGER NOT NULL DEFAULT 0,
    state TEXT NOT NULL DEFAULT 'running',
    lost_records INTEGER NOT NULL DEFAULT 0,
    presented INTEGER NOT NULL DEFAULT 0,
    last_frame INTEGER NOT NULL DEFAULT 0,
    run TEXT, pid INTEGER, program TEXT, predication TEXT, hints TEXT, timing INTEGER
);

CREATE TABLE device (process INTEGER NOT NULL, api TEXT NOT NULL, runtime TEXT NOT NULL);

CREATE TABLE module (id INTEGER PRIMARY KEY, path TEXT NOT NULL);

CREATE TABLE stack (
    site INTEGER NOT NULL,
    depth INTEGER NOT NULL,
    function TEXT, file TEXT, line INTEGER,
    PRIMARY KEY (site, depth)
) WITHOUT ROWID;

CREATE TABLE object (id INTEGER PRIMARY KEY, name TEXT NOT NULL);

CREATE TABLE marker (id INTEGER PRIMARY KEY, path TEXT NOT NULL);

CREATE TABLE call (
    id INTEGER PRIMARY KEY,
    process INTEGER NOT NULL,
    api TEXT NOT NULL,
    command TEXT NOT NULL,
    unit TEXT NOT NULL,
    site INTEGER, marker INTEGER, object INTEGER, byte_offset INTEGER, hint INTEGER,
    skip_if_nonzero INTEGER, source TEXT, set_site INTEGER, query_site INTEGER
);

CREATE TABLE execution (
    id INTEGER PRIMARY KEY,
    frame INTEGER NOT NULL,
    call INTEGER NOT NULL,
    verdict INTEGER NOT NULL,
    amount INTEGER, value INTEGER, gpu_ns INTEGER, query_ns INTEGER, wait_ns INTEGER
);

CREATE TABLE message (
    site INTEGER NOT NULL,
    api TEXT NOT NULL,
    rule TEXT NOT NULL,
    text TEXT NOT NULL,
    severity TEXT NOT NULL,
    message_id INTEGER,
    count INTEGER NOT NULL,
    UNIQUE (site, api, rule, text)
);

CREATE TABLE habit (
    site INTEGER NOT NULL,
    api TEXT NOT NULL,
    kind TEXT NOT NULL,
    times INTEGER NOT NULL, calls INTEGER NOT NULL, cpu_ns INTEGER NOT NULL,
    UNIQUE (site, api, kind)
);
