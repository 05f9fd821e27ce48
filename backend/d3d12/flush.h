/* What code that includes no Direct3D 12 header may ask of the queues. */
#pragma once

/* For a present, or another use of a queue behind our back: waits until the runtime has been given
 * all that was submitted to it. NULL means every direct queue. It gives up after a short while on
 * a queue that waits for a fence which only the CPU can signal. */
void d3d12_flush_for_outside_use(const void *queue);

/* Waits a bounded time for the GPU, and delivers all that was submitted. */
void d3d12_finish_all(void);
void d3d12_forget_after_fork(void);
