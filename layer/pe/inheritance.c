#include "layer/pe/inheritance.h"

#include "base/os.h"
#include "base/pe/paths.h"
#include "capture/options.h"
#include "layer/pe/object_name.h"

#define SECTION_OF(process) object_name_of("variables", process).text

/* A value for each passed variable, empty if it has none, each with its NUL. */
static struct text values;

/* A Windows parent may have set a relative path, which must not follow SetCurrentDirectory. It is
 * changed in the environment, since that is what children get. */
static void make_output_absolute(void)
{
    char *output = os_variable(OUTPUT_VARIABLE);
    if (output && *output != '/') {
        WCHAR *path = path_to_windows(output);
        SetEnvironmentVariableW(L"" OUTPUT_VARIABLE, path);
        free(path);
    }
    free(output);
}

void inheritance_receive(void)
{
    make_output_absolute();
    HANDLE section = OpenFileMappingA(FILE_MAP_READ, FALSE, SECTION_OF(GetCurrentProcess()));
    const char *left = section ? MapViewOfFile(section, FILE_MAP_READ, 0, 0, 0) : NULL;
    const char *next = left;
    for (size_t i = 0; i < PASSED_VARIABLE_COUNT; i++) {
        char *own = os_variable(options_passed_variable(i));
        const char *value = own ? own : next ? next : "";
        text_add_bytes(&values, value, strlen(value) + 1);
        next = next ? next + strlen(next) + 1 : NULL;
        free(own);
    }
    if (left)
        UnmapViewOfFile(left);
    if (section)
        CloseHandle(section);
}

char *inheritance_variable(const char *name)
{
    char *own = os_variable(name);
    const char *value = values.items;
    for (size_t i = 0; !own && i < PASSED_VARIABLE_COUNT; i++, value += strlen(value) + 1)
        if (*value && strcmp(name, options_passed_variable(i)) == 0)
            return mem_string(value);
    return own;
}

DWORD inheritance_pass_on(HANDLE child)
{
    HANDLE theirs, section = CreateFileMappingA(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0,
                                                (DWORD)values.count, SECTION_OF(child));
    void *view = section ? MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, 0) : NULL;
    if (view) {
        memcpy(view, values.items, values.count);
        UnmapViewOfFile(view);
    }
    bool passed = view && DuplicateHandle(GetCurrentProcess(), section, child, &theirs,
                                          FILE_MAP_READ, FALSE, 0);
    DWORD error = passed ? 0 : GetLastError();
    if (section)
        CloseHandle(section);
    return error;
}
