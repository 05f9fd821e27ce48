#include "layer/d3d11/com.h"

#include "layer/com_info_queue.inc"
#include "layer/com_tracking.inc"
