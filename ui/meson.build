page = custom_target(input: 'page.html', output: 'page_html.c', command: embed)
