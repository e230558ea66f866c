/* What the linker step tells cpu.c about one library. */
#ifndef EA_CPU_H
#define EA_CPU_H

#include "system.h"

/*
 * An extension of the instruction set, and where CPUID reports it. On AArch64 it is a `bit` of the
 * auxiliary vector's entry `leaf`.
 */
struct ea_feature {
    const char *name;
    /* The first x86-64 level that has it, or 5 if none does. */
    unsigned level;
    unsigned leaf, subleaf;
    /* 0 to 3 for EAX to EDX. */
    unsigned reg, bit;
    /* The registers that the system must save, as bits of XCR0. */
    unsigned state;
};

/* The kernels as compiled for one CPU. */
struct ea_build {
    const char *cpu;
    /* Ends with a null name. */
    const struct ea_feature *needs;
    /* One for each slot. */
    void (*const *functions)(void);
};

struct ea_library {
    /* The best comes first. */
    const struct ea_build *builds;
    unsigned build_count;
    /* Where each export jumps to. A library with a single build has none. */
    void (**slots)(void);
    unsigned slot_count;
};

/* The file that includes cpu.c gives this its value. */
static const struct ea_library library;

/* Defines an export as a jump through its place in `slots`, which leaves every argument where it is. */
#define EA_DISPATCH(name, slot)                                                                    \
    ASSEMBLY(SYMBOL(name), ".globl " SYMBOL(name),                                                 \
             "endbr64; jmp *" SYMBOL(slots) "+8*" #slot "(%rip)")

#endif
