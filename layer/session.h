/* This process's part in a run: its options, its journal and its frame counters. Nothing is opened
 * or started before the first device. */
#pragma once

#include "capture/options.h"
#include "capture/record.h"

const struct options *session_options(void);

/* `runtime` is any address in the runtime's library. */
void session_add_device(enum api api, const void *runtime);

struct frame_stamp session_frame(void);
void session_count_present(void);

/* Gives the frame that the submission belongs to. */
struct frame_stamp session_count_submission(void);

/* Has `finish` called at exit, while the runtime's threads still run, to log what is pending. */
void session_at_exit(void (*finish)(void));

/* For the platform. */
void session_finish_gpu_work(void);
void session_end(void);
void session_forget_after_fork(void);
