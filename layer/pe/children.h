/* Follows a Windows process into the processes that it starts. */
#pragma once

#include <windows.h>

/* For a new process whose first thread has not run yet. Says so if it must run unrecorded. */
void children_follow(HANDLE process, HANDLE thread, const char *path);

/* For a program that could not be started: names the cure, if Wine lacks its 32-bit half. */
void children_explain_failure(const WCHAR *image, const char *path, DWORD error);
