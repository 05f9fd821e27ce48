/* What code that includes no Direct3D 12 header may ask of the queues. */
#pragma once

#include <stdbool.h>

/* For a present, or another use of a queue behind our back: waits until the runtime has been given
 * all that was submitted to it. The same is done for each other queue that is sure to get on, if
 * they may share the Vulkan queue that the caller is about to take, or if `queue` is none of ours.
 */
void d3d12_flush_for_outside_use(const void *queue, bool shuts_out_others);

/* For when the program is about to learn that a fence has moved. It never calls the runtime. */
void d3d12_log_finished_work(void);

/* Whether the program may have asked for this event to be set by a fence. It takes no lock, and
 * errs on the side of "yes". */
bool d3d12_may_set_event(const void *handle);

/* Waits a bounded time for the GPU, and logs all that was submitted. */
void d3d12_finish_all(void);
void d3d12_forget_after_fork(void);
