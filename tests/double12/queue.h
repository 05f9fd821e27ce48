/* Checks and traces what a queue is given. Under "plain" it then goes to vkd3d. Under "proton" it
 * goes to a thread for each queue, which honours every Wait and interprets the lists. */
#pragma once

#include "tests/double12/runtime.h"

/* Patches the tables of these samples. */
void queue_install(ID3D12Device *device, ID3D12CommandQueue *queue, ID3D12Fence *fence);
