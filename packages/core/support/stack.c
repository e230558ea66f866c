/*
 * The stacks of a twin that recurses. Each is small, and the next is mapped only when it is needed.
 * This calls nothing in libc, since a kernel may have any name. The file that includes it defines:
 *
 *   EA_STACK(name)   the symbol of an entry point
 *   EA_STACK_MARGIN  the most bytes that the twin takes between two looks at what is left
 *   EA_FAULT         the place of the fault in a twin's record
 *   EA_CURRENT       a place in it that is unused until there is a fault
 */
typedef __INT64_TYPE__ word;

/* The bytes of a stack that the twin may count on, the most stacks, and how many outlive a call. */
enum { ROOM = 1 << 20, MOST = 1792, KEPT = 64 };

/* Beyond those there is space for a signal handler, and for libc. */
#define SIZE ((word)ROOM + EA_STACK_MARGIN + (1 << 17))

#define READ_WRITE 3
/* MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK */
#define FLAGS 0x24022

#pragma GCC visibility push(hidden)

word __ea_system(word number, word address, word size, word access, word flags);
void __ea_call_on(void *argument, word room, void (*function)(void *, word), void *top);

#define FUNCTION(name, code)                                                                       \
    __asm__(".pushsection .text\n.p2align 4\n" name ":\n" code "\n.popsection")

#if defined(__x86_64__)
enum { MAP = 9, UNMAP = 11 };
FUNCTION("__ea_system", "mov %rdi, %rax; mov %rsi, %rdi; mov %rdx, %rsi; mov %rcx, %rdx\n"
                        "mov %r8, %r10; mov $-1, %r8; xor %r9d, %r9d; syscall; ret");
FUNCTION("__ea_call_on", "push %rbp; mov %rsp, %rbp; mov %rcx, %rsp; call *%rdx; leave; ret");
#else
enum { MAP = 222, UNMAP = 215 };
FUNCTION("__ea_system", "mov x8, x0; mov x0, x1; mov x1, x2; mov x2, x3\n"
                        "mov x3, x4; mov x4, #-1; mov x5, #0; svc #0; ret");
FUNCTION("__ea_call_on", "stp x29, x30, [sp, #-16]!; mov x29, sp; mov sp, x3; blr x2\n"
                         "mov sp, x29; ldp x29, x30, [sp], #16; ret");
#endif

/* It lies at the top of its own memory. The first of a list has no memory: it is in the twin's frame. */
struct stack {
    struct stack *next;
    word depth;
};

/* The stacks of an earlier call. A second caller at the same time maps its own. */
static struct stack *spare;

static struct stack *map(word depth) {
    const word start = depth <= MOST ? __ea_system(MAP, 0, SIZE, READ_WRITE, FLAGS) : -1;
    if (start < 0) return 0;
    struct stack *stack = (struct stack *)(start + SIZE) - 1;
    stack->depth = depth;
    return stack;
}

static void unmap_all(struct stack *stack) {
    while (stack) {
        const word start = (word)(stack + 1) - SIZE;
        stack = stack->next;
        __ea_system(UNMAP, start, SIZE, 0, 0);
    }
}

__attribute__((destructor)) static void unload(void) {
    unmap_all(__atomic_exchange_n(&spare, 0, __ATOMIC_ACQ_REL));
}

void EA_STACK(open)(struct stack *first, word *record) {
    first->next = __atomic_exchange_n(&spare, 0, __ATOMIC_ACQ_REL);
    first->depth = 0;
    record[EA_CURRENT] = (word)first;
}

/* Calls `function` on the next stack. If there can be none it gets no room, which is a fault. */
void EA_STACK(deeper)(void *argument, void (*function)(void *, word), word *record) {
    struct stack *current = record[EA_FAULT] ? 0 : (struct stack *)record[EA_CURRENT];
    if (current && !current->next) current->next = map(current->depth + 1);
    if (!current || !current->next) {
        function(argument, -1);
        return;
    }
    record[EA_CURRENT] = (word)current->next;
    __ea_call_on(argument, ROOM, function, current->next);
    if (!record[EA_FAULT]) record[EA_CURRENT] = (word)current;
}

void EA_STACK(close)(struct stack *first) {
    struct stack *last = first;
    while (last->next && last->depth < KEPT) last = last->next;
    unmap_all(last->next);
    last->next = 0;
    unmap_all(__atomic_exchange_n(&spare, first->next, __ATOMIC_ACQ_REL));
}

#pragma GCC visibility pop
