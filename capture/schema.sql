-- Format version 1. docs/capture-format.md describes it. The views are public; the tables are not.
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

CREATE VIEW predicated_commands AS
SELECT call.api AS api,
       execution.frame AS frame,
       call.command AS command,
       object.name AS predicate,
       call.hint AS hint,
       CASE verdict >> 1 & 3 WHEN 1 THEN 'run' WHEN 2 THEN 'skip' END AS expected,
       CASE verdict >> 3 & 3 WHEN 1 THEN 'executed' WHEN 2 THEN 'skipped' ELSE 'unknown' END
           AS outcome,
       CASE verdict >> 5 & 7 WHEN 1 THEN 'hint-not-ready' WHEN 2 THEN 'hint-ignored'
           WHEN 3 THEN 'runtime' WHEN 4 THEN 'predication-off' END AS reason,
       CASE call.unit WHEN 'vertices' THEN amount ELSE 0 END AS vertices,
       CASE call.unit WHEN 'thread_groups' THEN amount ELSE 0 END AS thread_groups,
       CASE call.unit WHEN 'bytes' THEN amount ELSE 0 END AS bytes,
       stack.function AS function,
       stack.file AS file,
       stack.line AS line,
       execution.id AS sequence,
       call.process AS process,
       call.byte_offset AS predicate_offset,
       execution.value AS value,
       verdict & 1 AS opens_region,
       marker.path AS marker,
       execution.gpu_ns AS gpu_ns,
       execution.query_ns AS query_ns,
       execution.wait_ns AS wait_ns
FROM execution
CROSS JOIN call ON call.id = execution.call
LEFT JOIN object ON object.id = call.object
LEFT JOIN marker ON marker.id = call.marker
LEFT JOIN stack ON stack.site = call.site AND stack.depth = 0;

CREATE VIEW messages AS
SELECT api, rule, severity, message_id, text, sum(count) AS count, function, file, line
FROM message
LEFT JOIN stack ON stack.site = message.site AND stack.depth = 0
GROUP BY api, rule, text, function, file, line
ORDER BY min(message.rowid);

CREATE VIEW processes AS
SELECT id AS process, program, pid, state, lost_records, predication, hints, timing, presented
FROM process;
