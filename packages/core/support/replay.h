/* What the generated half of the program that replays calls tells the fixed half. */
#ifndef EA_REPLAY_H
#define EA_REPLAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef void (*any_function)(void);

struct callee {
  const char *symbol;
  /* Each block holds one argument: an array, or a scalar's bytes. The last takes the result. */
  void (*invoke)(any_function function, void *const *blocks);
};

extern const struct callee callees[];

#endif
