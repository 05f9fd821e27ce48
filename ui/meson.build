chart_js = '/usr/share/javascript/chart.js/chart.min.js'
if not fs.is_file(chart_js)
  error('Chart.js is missing: apt install libjs-chart.js')
endif

# Each script comes after those that it imports.
ui_scripts = files('unpack.js', 'dom.js', 'figures.js', 'times.js', 'state.js', 'frames.js', 'place.js', 'table.js',
  'summary.js', 'verdict.js', 'findings.js', 'advice.js', 'audit.js', 'curve.js', 'plot.js', 'marks.js',
  'timeline.js', 'events.js', 'frame.js', 'tables.js', 'heat.js', 'flame.js', 'tree.js', 'diff.js', 'main.js')
joined_page = custom_target(output: 'page.html', input: ['template.html', 'style.css', chart_js, ui_scripts],
  command: [python, files('bundle.py'), '@OUTPUT@', '@INPUT@'])
page = custom_target(input: joined_page, output: 'page_html.c', command: embed)
