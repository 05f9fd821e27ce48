# What the layer links.
record_sources = files(
  'commands.c', 'diagnostic.c', 'journal.c', 'options.c', 'record.c', 'rules.c', 'sampling.c',
  'verdict.c',
)

# What only the predscope command links.
writer_sources = files('audit_rows.c', 'database.c', 'executions.c', 'ingest.c', 'segments.c',
  'soundness.c', 'stacks.c', 'versions.c', 'writer.c')
writer_sources += files('debug_files.c', 'debug_info.c', 'pdb.c', 'pe_file.c', 'source_path.c',
  'symbolizer.c', 'symbols.c', 'tool.c')
schema = custom_target(input: ['schema.sql', 'schema_2.sql', 'schema_3.sql', 'schema_4.sql',
  'views.sql'], output: 'schema_sql.c', command: embed)
