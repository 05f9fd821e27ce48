/* How each Direct3D 12 command is made to leave a mark, in each of its forms. */
#pragma once

#include "conformance/trial.h"
#include "conformance/trials12_objects.h"

/* What a command writes, and the state that it needs it in. */
struct trial_target {
    enum trial_resource which;
    D3D12_RESOURCE_STATES state;
};

struct trial_target trial_target_of(enum command command, unsigned form);

/* Makes what else the command needs, and binds it. Gives false if anything is missing. */
bool trial_prepare(struct trial_objects *objects, enum command command, unsigned form);

/* Sets what a bundle does not inherit, for a draw or Dispatch that has been prepared. */
void trial_prepare_bundle(const struct trial_objects *objects, enum command command,
                          CommandList *bundle);

/* Records a command that has been prepared. */
void trial_record(const struct trial_objects *objects, enum command command, unsigned form,
                  CommandList *list);
