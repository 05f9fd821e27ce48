/* The name under which two processes find a kernel object that is about one of them. */
#pragma once

#include <stdio.h>
#include <windows.h>

struct object_name {
    char text[48];
};

static inline struct object_name object_name_of(const char *purpose, HANDLE process)
{
    struct object_name name;
    snprintf(name.text, sizeof(name.text), "predscope-%s-%lu", purpose, GetProcessId(process));
    return name;
}
