/* The writer of a Windows process that no launcher writes for. It is the Linux command `predscope
 * write`, which Wine starts for us. The DLL and the starter both link this. */
#pragma once

#include <stdbool.h>

bool own_writer_is_running(const char *capture);

/* `command` is the path of predscope, or NULL. Says so if it cannot be started. */
void own_writer_start(const char *command, const char *capture, const char *journal,
                      const char *run);

/* Returns once the capture holds all that was recorded by processes that have ended. */
void own_writer_await(const char *command, const char *capture);
