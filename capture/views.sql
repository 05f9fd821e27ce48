-- The public side of a capture: see docs/capture-format.md. New columns go last.

DROP VIEW IF EXISTS predicated_commands;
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
       execution.wait_ns AS wait_ns,
       hint_lead >> 2 AS hint_distance,
       CASE hint_lead & 3 WHEN 2 THEN 'present' WHEN 3 THEN 'wait' END AS hint_boundary,
       audit.execution NOT NULL AS audited,
       audit.samples AS audit_samples,
       audit.gpu_ns AS audit_ns
FROM execution
CROSS JOIN call ON call.id = execution.call
LEFT JOIN object ON object.id = call.object
LEFT JOIN marker ON marker.id = call.marker
LEFT JOIN stack ON stack.site = call.site AND stack.depth = 0
LEFT JOIN audit ON audit.execution = execution.id;

DROP VIEW IF EXISTS unpredicated_draws;
CREATE VIEW unpredicated_draws AS
SELECT api, frame, command, amount AS vertices, samples, gpu_ns, function, file, line,
       marker.path AS marker, draw.id AS sequence, process
FROM unpredicated_draw AS draw
LEFT JOIN marker ON marker.id = draw.marker
LEFT JOIN stack ON stack.site = draw.site AND stack.depth = 0;

DROP VIEW IF EXISTS messages;
CREATE VIEW messages AS
SELECT api, rule, severity, message_id, text, sum(count) AS count, function, file, line,
       min(first_frame) AS first_frame, ifnull(sum(denied), 0) AS denied
FROM message
LEFT JOIN stack ON stack.site = message.site AND stack.depth = 0
GROUP BY api, rule, text, function, file, line
ORDER BY min(message.rowid);

DROP VIEW IF EXISTS processes;
CREATE VIEW processes AS
SELECT id AS process, program, pid, state, lost_records, predication, hints, timing, presented,
       hint_distance, frames, audit, audit_rate / 1e6 AS audit_rate, audit_seed
FROM process;

DROP VIEW IF EXISTS devices;
CREATE VIEW devices AS
SELECT process, api, runtime_name AS runtime, runtime AS library, driver, software FROM device;
