/* See system.h. */
#define AT_LOAD(function) __attribute__((constructor)) static void at_load_##function(void) { function(); }
#define AT_UNLOAD __attribute__((destructor))

#if defined(__x86_64__)

enum { WRITE = 1, MAP = 9, UNMAP = 11, EXIT_GROUP = 231 };

static inline word system_call(word number, word first, word second, word third, word fourth) {
    register word r10 __asm__("r10") = fourth, r8 __asm__("r8") = -1, r9 __asm__("r9") = 0;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(first), "S"(second), "d"(third), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
}

#else

enum { WRITE = 64, MAP = 222, UNMAP = 215, EXIT_GROUP = 94 };

static inline word system_call(word number, word first, word second, word third, word fourth) {
    register word x8 __asm__("x8") = number, x0 __asm__("x0") = first, x1 __asm__("x1") = second;
    register word x2 __asm__("x2") = third, x3 __asm__("x3") = fourth;
    register word x4 __asm__("x4") = -1, x5 __asm__("x5") = 0;
    __asm__ volatile("svc #0"
                     : "+r"(x0)
                     : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5)
                     : "memory");
    return x0;
}

/* glibc has another name for it, which an export is unlikely to have. */
#if defined(EA_LIBC_glibc)
#define getauxval __getauxval
#endif
unsigned long getauxval(unsigned long entry);

/* Whether an AArch64 has an extension. The system reports only what it has enabled. */
static inline int has_extension(const char *name, unsigned entry, unsigned bit) {
    (void)name;
    return getauxval(entry) >> bit & 1;
}

#endif

extern char **__environ;

static inline const char *cpu_variable(void) { return cpu_variable_in(__environ); }
static inline void complain(const char *text, unsigned size) { system_call(WRITE, 2, (word)text, size, 0); }
static inline void stop(int status) { system_call(EXIT_GROUP, status, 0, 0, 0); }

static inline void *map_memory(word size) {
    /* MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK */
    enum { READ_WRITE = 3, FLAGS = 0x24022 };
    const word start = system_call(MAP, 0, size, READ_WRITE, FLAGS);
    return start < 0 ? 0 : (void *)start;
}

static inline void unmap_memory(void *start, word size) { system_call(UNMAP, (word)start, size, 0, 0); }
