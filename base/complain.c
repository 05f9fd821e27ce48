#include "base/os.h"

void os_complain(const char *format, ...)
{
    struct text message = {0}, line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_vformat(&message, format, arguments);
    va_end(arguments);

    text_add(&line, "predscope: ");
    text_add_printable(&line, message.items ? message.items : "");
    text_add(&line, "\n");
    os_write_stderr(line.items);
    free(message.items);
    free(line.items);
}
