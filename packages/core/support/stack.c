/*
 * The stacks of a twin that recurses. Each is small, and the next is mapped only when it is needed.
 * The file that includes it defines:
 *
 *   EA_STACK_DEEPER  the symbol of the entry point
 *   EA_STACK_MARGIN  the most bytes that the twin takes between two looks at what is left
 *   EA_FAULT         the place of the fault in a twin's record
 *   EA_DESCENT       a place in it that starts as 0, and is unused until there is a fault
 */
#include "system.h"

/* The bytes that a twin is granted at a time, the most grants, and the stacks that outlive a call. */
enum { ROOM = 1 << 19, MOST = 3584, KEPT = 32 };

/* Beyond a grant there is space for a signal handler, and for libc. */
#define NEEDED ((word)ROOM + EA_STACK_MARGIN + (1 << 17))
/* A twin counts many more bytes than its frames take, so one stack serves for many grants. */
#define SIZE (NEEDED + ROOM)

#pragma GCC visibility push(hidden)

void __ea_call_on(void *argument, word room, void (*function)(void *, word), void *top);

#if defined(_WIN32)
#define CALL_ON "push %rbp; mov %rsp, %rbp; lea -32(%r9), %rsp; call *%r8; leave; ret"
#elif defined(__x86_64__)
#define CALL_ON "push %rbp; mov %rsp, %rbp; mov %rcx, %rsp; call *%rdx; leave; ret"
#else
#define CALL_ON                                                                                    \
    "stp x29, x30, [sp, #-16]!\n mov x29, sp\n mov sp, x3\n blr x2\n"                              \
    "mov sp, x29\n ldp x29, x30, [sp], #16\n ret"
#endif
ASSEMBLY(SYMBOL(__ea_call_on), "", CALL_ON);

/* It lies at the top of its own memory. */
struct stack {
    _Alignas(16) struct stack *next;
};

/* Where a twin is. Before its first grant, `stack` has no memory, and only heads the list. */
struct descent {
    struct stack *stack;
    word grants;
};

typedef void resume(void *argument, word room);

/* The stacks of an earlier call. A second caller at the same time maps its own. */
static struct stack *spare;

static word start_of(const struct stack *stack) { return (word)(stack + 1) - SIZE; }

static struct stack *next_of(struct stack *stack) {
    if (stack->next) return stack->next;
    char *const start = map_memory(SIZE);
    return stack->next = start ? (struct stack *)(start + SIZE) - 1 : 0;
}

static void call_on(struct stack *stack, resume *function, void *argument) {
#if defined(_WIN32)
    /* A thread's own record has the two ends of its stack, and the system's code goes by them. */
    volatile word __seg_gs *const ends = (word __seg_gs *)8;
    const word top = ends[0], bottom = ends[1];
    ends[0] = (word)stack, ends[1] = start_of(stack);
    __ea_call_on(argument, ROOM, function, stack);
    ends[0] = top, ends[1] = bottom;
#else
    __ea_call_on(argument, ROOM, function, stack);
#endif
}

static void unmap_all(struct stack *stack) {
    while (stack) {
        const word start = start_of(stack);
        stack = stack->next;
        unmap_memory((void *)start, SIZE);
    }
}

AT_UNLOAD static void unload(void) {
    unmap_all(__atomic_exchange_n(&spare, 0, __ATOMIC_ACQ_REL));
}

static void descend(void *argument, resume *function, word *record) {
    const struct descent *from = (const struct descent *)record[EA_DESCENT];
    const word left = (word)__builtin_frame_address(0) - start_of(from->stack);
    const int stays = from->grants > 0 && left >= NEEDED;
    const struct descent to = {stays ? from->stack : next_of(from->stack), from->grants + 1};
    if (!to.stack || to.grants > MOST) {
        function(argument, -1);
        return;
    }
    record[EA_DESCENT] = (word)&to;
    if (stays) function(argument, ROOM);
    else call_on(to.stack, function, argument);
    if (!record[EA_FAULT]) record[EA_DESCENT] = (word)from;
}

static void begin(void *argument, resume *function, word *record) {
    struct stack head = {__atomic_exchange_n(&spare, 0, __ATOMIC_ACQ_REL)};
    const struct descent start = {&head, 0};
    record[EA_DESCENT] = (word)&start;
    descend(argument, function, record);

    struct stack *last = &head;
    for (int kept = 0; kept < KEPT && last->next; kept++) last = last->next;
    unmap_all(last->next);
    last->next = 0;
    unmap_all(__atomic_exchange_n(&spare, head.next, __ATOMIC_ACQ_REL));
}

/* Calls `function` with more room. If there can be none it gets -1, which is a fault. */
void EA_STACK_DEEPER(void *argument, resume *function, word *record) {
    if (record[EA_FAULT]) function(argument, -1);
    else if (record[EA_DESCENT]) descend(argument, function, record);
    else begin(argument, function, record);
}

#pragma GCC visibility pop
