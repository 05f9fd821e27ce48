#include "tests/double12/trace.h"

#include <stdio.h>

static FILE *file;

struct name {
    char text[64];
};

void trace_init(const char *path)
{
    if (path && !(file = fopen(path, "we")))
        double_fail("cannot write %s", path);
}

static struct name name_of(void *object)
{
    struct name name = {0};
    UINT size = sizeof(name.text) - 1;
    if (!object)
        return (struct name){"NULL"};
    HRESULT result =
        ID3D12Object_GetPrivateData((ID3D12Object *)object, &debug_name_id, &size, name.text);
    return SUCCEEDED(result) ? name : (struct name){"-"};
}

static bool start_line(ID3D12CommandQueue *queue, const char *word)
{
    if (!file)
        return false;
    struct name name = name_of(queue);
    return name.text[0] != '-' && fprintf(file, "%s %s", name.text, word) > 0;
}

static void print_name(void *object)
{
    struct name name = name_of(object);
    fprintf(file, " %s", name.text);
}

static void end_line(void)
{
    fputc('\n', file);
    fflush(file);
}

static void print_call(const struct call *call)
{
    const char *letters = methods[call->method].letters;
    fprintf(file, " %s", methods[call->method].name);
    for (size_t i = 0; letters[i]; i++) {
        union argument argument = call->arguments[i];
        if (letters[i] == 'o') {
            print_name(argument.p);
        } else if (letters[i] == 'u' || letters[i] == 'q') {
            fprintf(file, " %llu", letters[i] == 'u' ? argument.u : (unsigned long long)argument.q);
        } else if (letters[i] == 'f') {
            fprintf(file, " %g", argument.f);
        } else if (letters[i] == 'p') {
            fputs(" #", file);
            for (size_t byte = 0; byte < call->sizes[i]; byte++)
                fprintf(file, "%02x", ((const uint8_t *)argument.p)[byte]);
        }
    }
}

void trace_submission(ID3D12CommandQueue *queue, UINT count, struct list *const *lists)
{
    if (!start_line(queue, "Execute"))
        return;
    for (UINT i = 0; i < count; i++)
        print_name(lists[i]->translator.list);
    end_line();
    for (UINT i = 0; i < count; i++) {
        start_line(queue, "list");
        print_name(lists[i]->translator.list);
        end_line();
        ARRAY_EACH(call, &lists[i]->recording->calls) {
            start_line(queue, "call");
            print_call(call);
            end_line();
        }
    }
}

void trace_operation(ID3D12CommandQueue *queue, const char *operation, void *object, uint64_t value)
{
    if (!start_line(queue, operation))
        return;
    print_name(object);
    fprintf(file, " %llu", (unsigned long long)value);
    end_line();
}
