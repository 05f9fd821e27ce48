/* The page is ui/, joined into one file by the build. This puts the JSON into it. */
#include "analyzer/formats/report_formats.h"

extern const char embedded_page_html[];

void page_write(FILE *out, cJSON *document)
{
    static const char slot[] = "{{report}}";
    const char *at = strstr(embedded_page_html, slot);
    fwrite(embedded_page_html, 1, (size_t)(at - embedded_page_html), out);
    json_write(out, document, false);
    fputs(at + strlen(slot), out);
}
