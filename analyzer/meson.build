analyzer_sources = files(
  'cli.c', 'commands/check.c', 'commands/demo.c', 'commands/diff.c', 'commands/doctor.c',
  'commands/export.c', 'commands/log.c', 'commands/report.c', 'commands/rules.c',
  'commands/run.c', 'commands/write.c', 'formats/check_github.c', 'formats/check_json.c',
  'formats/check_junit.c', 'formats/check_sarif.c', 'formats/check_text.c', 'formats/diff_json.c',
  'formats/diff_text.c', 'formats/figures.c', 'formats/json.c', 'formats/log_formats.c',
  'formats/perfetto.c', 'formats/report_detail.c', 'formats/report_formats.c',
  'formats/report_html.c', 'formats/report_json.c', 'formats/report_text.c', 'formats/terminal.c',
  'launch/checkup.c', 'launch/command_line.c', 'launch/display.c', 'launch/install.c',
  'launch/launcher.c', 'launch/proton.c', 'launch/wine.c',
  'model/advice.c', 'model/basis.c', 'model/capture.c',
  'model/comparison.c', 'model/findings.c', 'model/profile.c', 'model/report.c', 'model/rows.c',
  'model/source_root.c', 'model/suppressions.c', 'model/tally.c',
)
