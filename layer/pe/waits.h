/* A program on Windows learns of a fence when its wait for an event returns. These stand in for the
 * system's waits, and log finished work first. The runtime alone sets the event. */
#pragma once

#include "layer/entry_points.h"

extern struct entry_point wait_entry_points[];
