// Runs a program for macOS on Linux, and the libraries that it opens. glibc stands in for libSystem,
// through the functions below where the two differ. It shows nothing of dyld itself.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

#include "images.h"

/** The first is the program, and the second stands for libSystem. */
static struct image images[64] = {[1] = {.path = "/usr/lib/libSystem.B.dylib", .users = 1}};
static struct image* const SYSTEM = images + 1;
static int image_count = 2;
static const char* failure;

static void* open_file(const char* path) {
    struct image* const fresh = images + image_count;
    if (!realpath(path, fresh->path)) return failure = "no such file", NULL;
    for (struct image* each = images; each < fresh; ++each) {
        if (each->users > 0 && strcmp(each->path, fresh->path) == 0) return ++each->users, each;
    }
    FILE* const stream = fopen(path, "rb");
    const bool is_mapped = stream && map_image(fresh, stream);
    if (stream) fclose(stream);
    if (!is_mapped) return failure = "not a mach-o file", NULL;
    fresh->users = 1;
    ++image_count;
    begin(fresh);
    return fresh;
}

/** The program's one `@rpath` is LD_LIBRARY_PATH. As on macOS, a bare name is in the working folder. */
static void* mac_dlopen(const char* path, int mode) {
    enum { LOCAL = 4 };
    char whole[4096];
    if (!(mode & LOCAL)) stop("global library", path, 0);
    if (strcmp(path, SYSTEM->path) == 0) return ++SYSTEM->users, SYSTEM;
    if (strncmp(path, "@rpath/", 7) != 0) return open_file(path);
    snprintf(whole, sizeof whole, "%s%s", getenv("LD_LIBRARY_PATH") ?: "/nowhere", path + 6);
    return open_file(whole);
}

static void* mac_dlsym(struct image* image, const char* name) {
    char symbol[4096];
    snprintf(symbol, sizeof symbol, "_%s", name);
    return (image == RTLD_NEXT ? NULL : exported(image, symbol)) ?: system_symbol(name);
}

static int mac_dladdr(const uint8_t* address, Dl_info* info) {
    const struct image* owner = SYSTEM;
    for (const struct image* each = images; each < images + image_count; ++each) {
        if (address >= each->start && address < each->start + each->length) owner = each;
    }
    *info = (Dl_info){owner->path, owner->start, NULL, NULL};
    return 1;
}

static int mac_dlclose(struct image* image) { return --image->users, 0; }
static const char* mac_dlerror(void) { return failure; }
static char*** mac_NSGetEnviron(void) { return &environ; }
static int mac_NSGetExecutablePath(char* path) { return strcpy(path, images->path), 0; }
static int zero(void) { return 0; }

/** Only the mode, which is the 16 bits after the device. */
static int mac_stat(const char* path, uint16_t* status) {
    struct stat own;
    return stat(path, &own) == 0 ? status[2] = (uint16_t)own.st_mode, 0 : -1;
}

static void* mac_mmap(void* at, size_t size, int access, int flags) {
    enum { ANONYMOUS = 0x1000 };
    if (!(flags & ANONYMOUS)) stop("mapping", "", (unsigned)flags);
    return mmap(at, size, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
}

static void mac_memset_pattern16(char* to, const char* pattern, size_t size) {
    for (size_t at = 0; at < size; ++at) to[at] = pattern[at % 16];
}

/** The CPU has the features that are listed in MAC_FEATURES. */
static int mac_sysctlbyname(const char* name, int* value) {
    return *value = strstr(getenv("MAC_FEATURES") ?: "", name) != NULL, 0;
}

#ifdef __aarch64__
// Apple passes all that comes after the last named argument on the stack, and its list is a pointer.
#define START(list, last) (va_start(list, last), list.__gr_offs = list.__vr_offs = 0)
static int mac_vsnprintf(char* text, size_t room, const char* format, void* stack) {
    va_list list = {.__stack = stack};
    return vsnprintf(text, room, format, list);
}
#else
#define START va_start
#define mac_vsnprintf vsnprintf
#endif

#define FORWARD(last, call) \
    va_list list;           \
    START(list, last);      \
    return call
static int mac_printf(const char* format, ...) { FORWARD(format, vprintf(format, list)); }
static int mac_fprintf(FILE* to, const char* format, ...) { FORWARD(format, vfprintf(to, format, list)); }
static int mac_snprintf(char* text, size_t room, const char* format, ...) {
    FORWARD(format, vsnprintf(text, room, format, list));
}

static void* system_symbol(const char* name) {
    static uintptr_t guard = 0x5eed;
    const struct { const char* name; void* symbol; } own[] = {
        {"dlopen", mac_dlopen}, {"dlsym", mac_dlsym}, {"dladdr", mac_dladdr},
        {"dlclose", mac_dlclose}, {"dlerror", mac_dlerror}, {"realpath$DARWIN_EXTSN", realpath},
        {"_NSGetEnviron", mac_NSGetEnviron}, {"_NSGetExecutablePath", mac_NSGetExecutablePath},
        {"stat", mac_stat}, {"stat$INODE64", mac_stat}, {"mmap", mac_mmap},
        {"memset_pattern16", mac_memset_pattern16}, {"sysctlbyname", mac_sysctlbyname},
        {"printf", mac_printf}, {"fprintf", mac_fprintf}, {"snprintf", mac_snprintf},
        {"vsnprintf", mac_vsnprintf}, {"__stderrp", &stderr}, {"__stack_chk_guard", &guard},
        {"issetugid", zero}, {"dyld_stub_binder", abort},
    };
    for (size_t index = 0; index < sizeof own / sizeof *own; ++index) {
        if (strcmp(own[index].name, name) == 0) return own[index].symbol;
    }
    return dlsym(RTLD_DEFAULT, name);
}

int main(int count, char** args) {
    FILE* const stream = count > 1 && realpath(args[1], images->path) ? fopen(args[1], "rb") : NULL;
    if (!stream || !map_image(images, stream)) stop("program", count > 1 ? args[1] : "", 0);
    begin(images);
    return ((int (*)(int, char**))(images->start + images->entry))(count - 1, args + 1);
}
