/*
 * Runs a twin that recurses on a stack of its own, whose size is known, so that a guard can stop it
 * before the stack runs out. It calls nothing in libc, since a kernel may have any name.
 */
#include "stack.h"

/* Address space only: a page takes memory once it is touched. */
#define MOST ((int64_t)1 << 31)
#define LEAST ((int64_t)1 << 20)

#define READ_WRITE 3
/* MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK */
#define FLAGS 0x24022

#pragma GCC visibility push(hidden)
int64_t __ea_system(int64_t number, int64_t address, int64_t size, int64_t access, int64_t flags);
void __ea_call_on(void *argument, void (*function)(void *), void *top);
#pragma GCC visibility pop

#define FUNCTION(name, code)                                                                       \
    __asm__(".pushsection .text\n.p2align 4\n.globl " name "\n.hidden " name "\n" name ":\n" code  \
            "\n.popsection")

#if defined(__x86_64__)
enum { MAP = 9, UNMAP = 11 };
FUNCTION("__ea_system", "mov %rdi, %rax; mov %rsi, %rdi; mov %rdx, %rsi; mov %rcx, %rdx\n"
                        "mov %r8, %r10; mov $-1, %r8; xor %r9d, %r9d; syscall; ret");
FUNCTION("__ea_call_on", "push %rbp; mov %rsp, %rbp; mov %rdx, %rsp; call *%rsi; leave; ret");
#else
enum { MAP = 222, UNMAP = 215 };
FUNCTION("__ea_system", "mov x8, x0; mov x0, x1; mov x1, x2; mov x2, x3\n"
                        "mov x3, x4; mov x4, #-1; mov x5, #0; svc #0; ret");
FUNCTION("__ea_call_on", "stp x29, x30, [sp, #-16]!; mov x29, sp; mov sp, x2; blr x1\n"
                         "mov sp, x29; ldp x29, x30, [sp], #16; ret");
#endif

/* It lies at the top of its own memory. */
struct stack {
    _Alignas(64) int64_t start;
    int64_t size;
};

/* One stack is kept between calls. A second caller at the same time maps its own. */
static struct stack *spare;

static struct stack *map(void) {
    for (int64_t size = MOST; size >= LEAST; size /= 2) {
        const int64_t start = __ea_system(MAP, 0, size, READ_WRITE, FLAGS);
        if (start < 0) continue;
        struct stack *stack = (struct stack *)(start + size) - 1;
        stack->start = start;
        stack->size = size;
        return stack;
    }
    return 0;
}

static void unmap(struct stack *stack) {
    if (stack) __ea_system(UNMAP, stack->start, stack->size, 0, 0);
}

__attribute__((destructor)) static void unload(void) {
    unmap(__atomic_exchange_n(&spare, 0, __ATOMIC_ACQ_REL));
}

void __ea_on_own_stack(void (*function)(void *), void *argument, int64_t *room,
                       const int64_t *fault) {
    struct stack *stack = __atomic_exchange_n(&spare, 0, __ATOMIC_ACQ_REL);
    if (!stack) stack = map();
    /* With no room, the first call that could recurse is a fault. */
    *room = stack ? stack->size - stack->size / 8 : 0;
    if (!stack) {
        function(argument);
        return;
    }
    __ea_call_on(argument, function, stack);
    /* A call that was stopped may have touched a great deal. */
    unmap(*fault ? stack : __atomic_exchange_n(&spare, stack, __ATOMIC_ACQ_REL));
}
