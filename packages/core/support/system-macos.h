/* See system.h. */
#define AT_LOAD(function) __attribute__((constructor)) static void at_load_##function(void) { function(); }
#define AT_UNLOAD __attribute__((destructor))

char ***_NSGetEnviron(void);
void *dlsym(void *handle, const char *name);
long write(int file, const void *text, unsigned long size);
void _exit(int status);
void *mmap(void *place, unsigned long size, int access, int flags, int file, word offset);
int munmap(void *start, unsigned long size);
int sysctlbyname(const char *name, void *value, unsigned long *size, void *next, unsigned long next_size);

/* Sets `pointer` to the system's function of a name that the library also has. -1 is RTLD_NEXT. */
#define EA_LOOK_UP(name, pointer)                                                                  \
    __attribute__((visibility("hidden"))) void *pointer = (void *)-1;                              \
    __attribute__((constructor)) static void look_up_##name(void) { pointer = dlsym((void *)-1, #name); }

static inline const char *cpu_variable(void) { return cpu_variable_in(*_NSGetEnviron()); }
static inline void complain(const char *text, unsigned size) { write(2, text, size); }
static inline void stop(int status) { _exit(status); }

static inline void *map_memory(word size) {
    /* MAP_PRIVATE | MAP_ANON */
    enum { READ_WRITE = 3, FLAGS = 0x1002 };
    void *const start = mmap(0, size, READ_WRITE, FLAGS, -1, 0);
    return start == (void *)-1 ? 0 : start;
}

static inline void unmap_memory(void *start, word size) { munmap(start, size); }

/* Whether an AArch64 has an extension, which the system knows by its name in capitals. */
static inline int has_extension(const char *name, unsigned entry, unsigned bit) {
    (void)entry, (void)bit;
    char key[64];
    unsigned length = 0;
    for (const char *each = "hw.optional.arm.FEAT_"; *each; each++) key[length++] = *each;
    for (; *name; name++) key[length++] = *name >= 'a' ? *name - 'a' + 'A' : *name;
    key[length] = 0;
    int value = 0;
    unsigned long size = sizeof value;
    return sysctlbyname(key, &value, &size, 0, 0) == 0 && value;
}
