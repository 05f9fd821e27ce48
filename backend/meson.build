backend_sources = files('formats.c', 'outcome.c', 'vtable.c')
backend11_sources = files(
  'd3d11/audit.c', 'd3d11/call_log.c', 'd3d11/effects.c', 'd3d11/frame_times.c', 'd3d11/hints.c',
  'd3d11/meter.c', 'd3d11/methods.c', 'd3d11/player.c', 'd3d11/queries.c', 'd3d11/references.c',
  'd3d11/sizes.c', 'd3d11/state.c', 'd3d11/timers.c',
)
backend12_sources = files(
  'd3d12/audit_results.c', 'd3d12/pipeline_effects.c', 'd3d12/shader_code.c',
  'd3d12/batch.c', 'd3d12/bindings.c', 'd3d12/call_log.c', 'd3d12/completion.c', 'd3d12/delivery.c',
  'd3d12/events.c', 'd3d12/fence.c', 'd3d12/gpu.c', 'd3d12/insertions.c', 'd3d12/methods.c',
  'd3d12/objects.c', 'd3d12/origins.c', 'd3d12/probe.c', 'd3d12/promises.c', 'd3d12/queue.c',
  'd3d12/recording.c', 'd3d12/recording_audit.c', 'd3d12/recording_choice.c',
  'd3d12/recording_barriers.c', 'd3d12/recording_buffers.c', 'd3d12/recording_commands.c',
  'd3d12/recording_passes.c', 'd3d12/recording_predicates.c',
  'd3d12/recording_queries.c', 'd3d12/recording_segments.c',
  'd3d12/scheduler.c', 'd3d12/sizes.c', 'd3d12/submission.c', 'd3d12/transcript.c',
  'd3d12/unwritten.c', 'd3d12/views.c', 'd3d12/work.c',
)
