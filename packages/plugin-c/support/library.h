// Finding and loading a kernel library. A header holds a copy of what it uses from here.
#pragma once

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "checks.h"

/** glibc declares these four only for `_GNU_SOURCE`, which a header is too late to define. */
extern char* eac_realpath(const char* path, char* resolved) __asm__("realpath");

/** Null in a set-user-ID program. */
extern char* eac_getenv(const char* name) __asm__("secure_getenv");

/** With the request 2, gives the loader's record of an object. */
extern int eac_dlinfo(void* handle, int request, void* record) __asm__("dlinfo");

/** With the flag 2, gives that of the object at an address. `info` starts with its path. */
extern int eac_dladdr(const void* address, void* info, void** record, int flag) __asm__("dladdr1");

/** What a header knows of its library. */
typedef struct eac_wanted {
    const char* file;
    /** Null skips the check. */
    const char* fingerprint;
    /** The way from the header to the library. */
    const char* built_in;
    /** The library's folder if the build system gave it, and else the header's path. */
    const char* folder;
    const char* header;
    /** They end with a null. */
    const char* const* symbols;
} eac_wanted;

/** A search for a file: the last place that was tried, and a line for each that failed. */
typedef struct eac_search {
    const char* file;
    char path[4096];
    char tried[2048];
} eac_search;

/** Whether the file is in the folder that `length` bytes of `start`, and then `rest`, name. */
static inline bool eac_look(
    eac_search* search, const char* start, size_t length, const char* rest) {
    enum { room = sizeof search->path };
    char given[room], real[room], line[room + 3];
    if (length == 0 || length >= room) return false;
    if (snprintf(given, room, "%.*s%s", (int)length, start, rest) >= room) return false;
    const char* const folder = eac_realpath(given, real) ? real : given;
    const char* const slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    if (snprintf(search->path, room, "%s%s%s", folder, slash, search->file) >= room) {
        return false;
    }
    struct stat status;
    if (stat(search->path, &status) == 0 && S_ISREG(status.st_mode)) return true;

    snprintf(line, sizeof line, "  %s\n", search->path);
    const bool fits = strlen(search->tried) + strlen(line) < sizeof search->tried;
    if (fits && !strstr(search->tried, line)) strcat(search->tried, line);
    return false;
}

/** Whether the file is in the folder of `neighbour`, or in `aside` from there. */
static inline bool eac_beside(eac_search* search, const char* neighbour, const char* aside) {
    const char* const slash = neighbour ? strrchr(neighbour, '/') : NULL;
    const size_t length = slash ? (size_t)(slash - neighbour) + 1 : 0;
    return eac_look(search, neighbour, length, "") || eac_look(search, neighbour, length, aside);
}

/** The path of the object that holds an address, and in `is_in` whether that is the handle's. */
static inline const char* eac_owner(const void* address, void* handle, bool* is_in) {
    const char* info[4];
    void *owner = NULL, *record = NULL;
    const bool known = address && eac_dladdr(address, info, &owner, 2) != 0;
    *is_in = known && eac_dlinfo(handle, 2, &record) == 0 && owner == record;
    return known ? info[0] : NULL;
}

/** Tries each place in order, and stops at the first that has the file. */
static inline bool eac_locate(eac_search* search, const eac_wanted* wanted) {
    for (const char* rest = eac_getenv("EA_LIBRARY_PATH"); rest && *rest;) {
        const size_t length = strcspn(rest, ":");
        if (eac_look(search, rest, length, "")) return true;
        rest += length + (rest[length] == ':');
    }
    char real[sizeof search->path];
    bool in_program;
    const char* const object = eac_owner(wanted->file, dlopen(NULL, RTLD_LAZY), &in_program);
    if (object && !in_program && eac_beside(search, eac_realpath(object, real), "../lib")) {
        return true;
    }
    if (eac_beside(search, eac_realpath("/proc/self/exe", real), "../lib")) return true;
    if (eac_look(search, wanted->folder, strlen(wanted->folder), "")) return true;
    // A relative path is left out: it would load code from wherever the program is started.
    return wanted->header[0] == '/' &&
           (eac_beside(search, wanted->header, wanted->built_in) ||
            eac_beside(search, eac_realpath(wanted->header, real), wanted->built_in));
}

/** Opens the library privately: at `path`, a file or a folder, or with none where it is found. */
static inline void* eac_open(
    eac_search* search, const eac_wanted* wanted, const char* path, ea_error* error) {
    const bool in_folder =
        path ? eac_look(search, path, strlen(path), "") : eac_locate(search, wanted);
    const bool found = path || in_folder;
    if (!in_folder) {
        // Given a bare name, the system loader searches.
        const char* const here = path && !strchr(path, '/') ? "./" : "";
        const char* const name = path ? path : wanted->file;
        const int room = sizeof search->path;
        if (snprintf(search->path, sizeof search->path, "%s%s", here, name) >= room) {
            eac_report(error, EA_ERROR_LIBRARY, "the path of %s is too long", wanted->file);
            return NULL;
        }
    }
    void* const handle = dlopen(search->path, RTLD_NOW | RTLD_LOCAL);
    if (!handle && found) {
        eac_report(error, EA_ERROR_LIBRARY, "cannot load %s: %s", search->path, dlerror());
    } else if (!handle) {
        eac_report(
            error, EA_ERROR_LIBRARY,
            "cannot find %s; build it, or put its folder in EA_LIBRARY_PATH. Tried:\n"
            "%s  the system loader (%s)",
            wanted->file, search->tried, dlerror());
    }
    return handle;
}

/** The library's own symbol, or null: a look-up also searches libm and libc. */
static inline void* eac_find(void* handle, const char* name) {
    void* const symbol = dlsym(handle, name);
    bool is_own;
    eac_owner(symbol, handle, &is_own);
    return is_own ? symbol : NULL;
}

/** Fills the table, if this is the library that the header was made for, and it can run here. */
static inline int eac_resolve(
    void* handle, const char* path, const eac_wanted* wanted, void** table, ea_error* error) {
    const char* const mark = (const char*)eac_find(handle, "__ea_fingerprint");
    if (wanted->fingerprint && (!mark || strcmp(mark, wanted->fingerprint) != 0)) {
        return eac_refuse(
            error, EA_ERROR_LIBRARY,
            "%s and its header were made from different interfaces; rerun `ea <file>.ea --lib` "
            "and `ea bind` (or the `bind-` target), then rebuild this program",
            path);
    }
    void* const symbol = eac_find(handle, "__ea_cpu_error");
    const char* (*cpu_error)(void);
    memcpy(&cpu_error, &symbol, sizeof symbol);
    const char* const reason = cpu_error ? cpu_error() : NULL;
    if (reason) return eac_refuse(error, EA_ERROR_LIBRARY, "cannot use %s: %s", path, reason);

    for (const char* const* name = wanted->symbols; *name; ++name) {
        void* const function = eac_find(handle, *name);
        if (!function) {
            return eac_refuse(
                error, EA_ERROR_LIBRARY, "%s does not export `%s`; compile and bind it again", path,
                *name);
        }
        memcpy(table++, &function, sizeof function);
    }
    return EA_OK;
}

/**
 * Sets `*loaded` to a table of the functions, for good, and keeps the library's handle before it.
 * Threads that race each load the library, and all but one drop theirs, so none ever waits.
 */
__attribute__((__cold__)) static inline int eac_load(
    void*** loaded, const eac_wanted* wanted, const char* path, ea_error* error) {
    if (!path && __atomic_load_n(loaded, __ATOMIC_ACQUIRE)) return EA_OK;
    eac_search search = {wanted->file, "", ""};
    void* const handle = eac_open(&search, wanted, path, error);
    if (!handle) return EA_ERROR_LIBRARY;

    size_t count = 0;
    while (wanted->symbols[count]) ++count;
    void** const block = (void**)calloc(count + 2, sizeof(void*));
    int code = block ? eac_resolve(handle, search.path, wanted, block + 1, error)
                     : eac_refuse(error, EA_ERROR_LIBRARY, "no memory to load %s", search.path);
    if (code == EA_OK) {
        void** first = NULL;
        block[0] = handle;
        if (__atomic_compare_exchange_n(
                loaded, &first, block + 1, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
            return EA_OK;
        }
        if (path && first[-1] != handle) {
            code = eac_refuse(
                error, EA_ERROR_LIBRARY,
                "cannot load %s: another %s is in use already; load it before the first call",
                search.path, wanted->file);
        }
    }
    free(block);
    dlclose(handle);
    return code;
}
