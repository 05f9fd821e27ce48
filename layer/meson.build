layer_sources = files(
  'entry_points.c', 'log.c', 'markers.c', 'message_store.c', 'messages.c', 'names.c',
  'pix.c', 'registry.c', 'session.c', 'sites.c',
)
layer11_sources = files(
  'd3d11/annotations.c', 'd3d11/calls.c', 'd3d11/com.c', 'd3d11/context.c', 'd3d11/debug.c',
  'd3d11/device.c', 'd3d11/dxgi.c', 'd3d11/entry.c', 'd3d11/proxies.c', 'd3d11/query.c',
  'd3d11/ranges.c', 'd3d11/reads.c', 'd3d11/recording.c', 'd3d11/replay.c', 'd3d11/results.c',
  'd3d11/runtime.c', 'd3d11/streams.c', 'd3d11/visit.c',
)
layer12_sources = files(
  'd3d12/accesses.c', 'd3d12/buffer_rules.c', 'd3d12/checks.c', 'd3d12/com.c', 'd3d12/creation.c',
  'd3d12/descriptors.c', 'd3d12/device.c', 'd3d12/entry.c', 'd3d12/fence.c', 'd3d12/list.c',
  'd3d12/list_calls.c', 'd3d12/objects.c', 'd3d12/queue.c', 'd3d12/runtime.c', 'd3d12/states.c',
  'd3d12/submission.c', 'd3d12/tiles.c', 'd3d12/validation.c', 'd3d12/validation_buffers.c',
  'd3d12/validation_queries.c', 'd3d12/pipelines.c',
)
layer_elf_sources = files('elf/driver.c', 'elf/exports.c', 'elf/modules.c', 'elf/output.c',
  'elf/own_files.c', 'elf/own_run.c', 'elf/process.c', 'elf/stack_limit.c', 'elf/unwind.c', 'elf/vkd3d.c')
# These stand in for the C library's functions, so only the shared library has them.
layer_exec_sources = files('elf/exec.c', 'elf/inheritance.c', 'elf/locales.c', 'elf/wine.c')
# The starter links these too.
layer_start_sources = files(
  'pe/ending.c', 'pe/first_import.c', 'pe/inject.c', 'pe/interrupts.c', 'pe/own_writer.c',
  'pe/reach.c',
)
layer_pe_sources = layer_start_sources + files(
  'pe/children.c', 'pe/driver.c', 'pe/exports.c', 'pe/imports.c', 'pe/inheritance.c', 'pe/modules.c',
  'pe/process.c', 'pe/stack.c', 'pe/waits.c',
)
layer_machine_sources = {
  '32': files('pe/x86/eh_frame.c', 'pe/x86/thunk.c', 'pe/x86/unwind.c'),
  '64': files('pe/x86_64/thunk.c', 'pe/x86_64/unwind.c'),
}
