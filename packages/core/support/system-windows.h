/* See system.h. The runtimes of MSVC and of mingw both call what is in this section. */
#define AT_LOAD(function)                                                                          \
    __attribute__((used, section(".CRT$XCU"))) static void (*const at_load_##function)(void) = function;
/* A DLL's entry point calls it. */
#define AT_UNLOAD __attribute__((unused))

__declspec(dllimport) unsigned GetEnvironmentVariableA(const char *name, char *value, unsigned room);
__declspec(dllimport) void *GetStdHandle(int which);
__declspec(dllimport) int WriteFile(void *file, const void *text, unsigned size, unsigned *done, void *place);
__declspec(dllimport) void ExitProcess(unsigned status);
__declspec(dllimport) void *VirtualAlloc(void *place, word size, unsigned how, unsigned access);
__declspec(dllimport) int VirtualFree(void *start, word size, unsigned how);

static inline const char *cpu_variable(void) {
    static char value[256];
    const unsigned size = GetEnvironmentVariableA("EA_CPU", value, sizeof value);
    return size < sizeof value ? value : "too long";
}

static inline void complain(const char *text, unsigned size) {
    enum { STANDARD_ERROR = -12 };
    unsigned done;
    WriteFile(GetStdHandle(STANDARD_ERROR), text, size, &done, 0);
}

static inline void stop(int status) { ExitProcess(status); }

static inline void *map_memory(word size) {
    enum { COMMIT_AND_RESERVE = 0x3000, READ_WRITE = 4 };
    return VirtualAlloc(0, size, COMMIT_AND_RESERVE, READ_WRITE);
}

static inline void unmap_memory(void *start, word size) {
    enum { RELEASE = 0x8000 };
    (void)size;
    VirtualFree(start, 0, RELEASE);
}

/*
 * A frame of more than a page first calls this, with its size in rax, to touch each page in order.
 * MSVC and mingw have different names for theirs.
 */
ASSEMBLY(SYMBOL(EA_PROBE), ".globl " SYMBOL(EA_PROBE),
         "push %rax; push %rcx; lea 24(%rsp), %rcx\n"
         "1: cmp $4096, %rax; jb 2f; sub $4096, %rcx; test %al, (%rcx); sub $4096, %rax; jmp 1b\n"
         "2: sub %rax, %rcx; test %al, (%rcx); pop %rcx; pop %rax; ret");
