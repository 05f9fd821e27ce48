/* On Linux the library holds the Direct3D 12 adapter and backend twice: in Microsoft's calling
 * convention for vkd3d, and in System V's for vkd3d-proton. scripts/prefix-symbols gives all that
 * the second copy defines a prefix. What it only uses, such as the session, is shared. */
#pragma once

/* Declares the second copy of a function or a variable, as system_v_NAME. */
#define DECLARE_SYSTEM_V(name) extern __typeof__(name) system_v_##name
