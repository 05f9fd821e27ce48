/* What the Direct3D 12 test programs start from: a rig, a bound 4 by 4 stage, and short names. */
#pragma once

#include "conformance/trials12.h"
#include "d3dkit/program12.h"
#include "tests/programs/scenario.h"

extern struct rig12 rig;
extern struct stage12 stage;

#define ON(list, method, ...) (list)->lpVtbl->method(list, ##__VA_ARGS__)
#define LIST(method, ...) ON(rig.list, method, ##__VA_ARGS__)
#define STATE(name) D3D12_RESOURCE_STATE_##name
#define QUERY(name) D3D12_QUERY_TYPE_##name
#define IF_ZERO D3D12_PREDICATION_OP_EQUAL_ZERO
#define IF_NOT_ZERO D3D12_PREDICATION_OP_NOT_EQUAL_ZERO

/* Runs a scenario between these, and checks that the device has no references left. */
int main12(const struct scenario *scenarios, size_t count, int argc, char **argv);

/* An upload buffer named "flags" that holds 0 and then 1. */
ID3D12Resource *flags_buffer(void);
ID3D12Resource *plain_buffer(uint64_t size);
ID3D12QueryHeap *query_heap(D3D12_QUERY_HEAP_TYPE type, UINT count);
CommandList *new_list(D3D12_COMMAND_LIST_TYPE type);
void submit(ID3D12CommandQueue *queue, CommandList *list);

/* Runs the rig's list, and binds the stage again. */
void next_frame(void);
bool stage_is_green(void);
