/* A method's parameters, for hooks that only pass them on: LIST_2(void *) declares the object and
 * two more, and LIST_2() names them. */
#pragma once

#define LIST_0(type) type self
#define LIST_1(type) LIST_0(type), type a
#define LIST_2(type) LIST_1(type), type b
#define LIST_3(type) LIST_2(type), type c
#define LIST_4(type) LIST_3(type), type d
#define LIST_5(type) LIST_4(type), type e
#define LIST_6(type) LIST_5(type), type f
