/*
 * What stack.c is, for WebAssembly, where a twin cannot move to another stack. It has two: one in its
 * memory, which grows down to address 0, and the engine's, whose end only the engine knows. The same
 * macros are defined.
 */
typedef long long word;
typedef void resume(void *argument, word room);

/* The bytes that a twin is granted at a time, and the most grants. */
enum { ROOM = 1 << 19, MOST = 3584 };

/* Calls `function`, and gives 0 if the engine's stack ran out. */
__attribute__((import_name("__ea_attempt"))) int attempt(resume *function, void *argument, word room);

/* Calls `function` with more room. If there can be none it gets -1, which is a fault. */
__attribute__((visibility("hidden"))) void EA_STACK_DEEPER(void *argument, resume *function, word *record) {
    /* With a frame, this also puts the stack pointer back after an attempt that failed. */
    volatile word grants = record[EA_DESCENT];
    if (record[EA_FAULT] || grants >= MOST || (unsigned long)&grants < ROOM + EA_STACK_MARGIN) {
        function(argument, -1);
        return;
    }
    record[EA_DESCENT] = grants + 1;
    /* The first is the twin's whole body, which would not stop at -1, but start again. */
    if (grants == 0) function(argument, ROOM);
    else if (!attempt(function, argument, ROOM)) function(argument, -1);
    if (!record[EA_FAULT]) record[EA_DESCENT] = grants;
}
