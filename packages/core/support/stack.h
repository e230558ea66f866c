/* What the linker step's C needs from stack.c. */
#ifndef EA_STACK_H
#define EA_STACK_H

#include <stdbool.h>
#include <stdint.h>

/* Calls `function(argument)` on a large stack, after setting `room` to the bytes that it may use. */
__attribute__((visibility("hidden"))) void
__ea_on_own_stack(void (*function)(void *), void *argument, int64_t *room, const int64_t *fault);

#endif
