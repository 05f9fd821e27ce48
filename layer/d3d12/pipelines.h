/* For --audit: sees graphics pipelines being made, learns what they write, and makes twins. */
#pragma once

#include "backend/vtable.h"

extern const struct hook_set pipeline_hooks;
