/* What code that includes no Direct3D 12 header may ask of the queues. */
#pragma once

/* For a present, or another use of a queue behind our back: waits until the runtime has been given
 * all that was submitted to it. If it is none of ours, say a wrapper, that is done for each direct
 * queue that is sure to get on. */
void d3d12_flush_for_outside_use(const void *queue);

/* For when the program is about to learn that a fence has moved. It never calls the runtime. */
void d3d12_log_finished_work(void);

/* Waits a bounded time for the GPU, and logs all that was submitted. */
void d3d12_finish_all(void);
void d3d12_forget_after_fork(void);
