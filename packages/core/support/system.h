/*
 * The little that cpu.c and stack.c need of each system. No header of the system is at hand, and on
 * Linux they call nothing in libc, since a kernel may well be called `getenv` or `write`.
 *
 *   cpu_variable   the value of EA_CPU, or ""
 *   complain       writes to standard error
 *   stop           ends the process
 *   map_memory     gives memory that is readable and writable, or null
 *   unmap_memory   gives it back
 *   AT_LOAD        has a function run as the library or the program starts
 */
#ifndef EA_SYSTEM_H
#define EA_SYSTEM_H

typedef __INT64_TYPE__ word;

#define TEXT_OF(word) #word
#define TEXT(word) TEXT_OF(word)

/* Defines a function in assembly. `marks` may make it global. */
#if defined(__ELF__)
#define ASSEMBLY(name, marks, code)                                                                \
    __asm__(".pushsection .text\n.p2align 4\n" marks "\n.type " name ", @function\n" name ":\n"    \
            code "\n.size " name ", .-" name "\n.popsection")
#else
#define ASSEMBLY(name, marks, code) __asm__(".text\n.p2align 4\n" marks "\n" name ":\n" code)
#endif

/* A name of C, as assembly spells it. */
#define SYMBOL(name) TEXT(__USER_LABEL_PREFIX__) TEXT(name)

/* What follows `prefix` in `text`, or null. */
static inline const char *after(const char *prefix, const char *text) {
    while (*prefix)
        if (*prefix++ != *text++) return 0;
    return text;
}

static inline const char *cpu_variable_in(char **environment) {
    for (char **entry = environment; entry && *entry; entry++) {
        const char *value = after("EA_CPU=", *entry);
        if (value) return value;
    }
    return "";
}

#if defined(_WIN32)
#include "system-windows.h"
#elif defined(__APPLE__)
#include "system-macos.h"
#else
#include "system-linux.h"
#endif

#endif
