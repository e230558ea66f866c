// Finding and loading a kernel library, for C and C++. A header holds a copy of what it uses.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "choose.h"
#include "system.h"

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
} eac_wanted;

/** A search for a file: the last place that was tried, a line for each that failed, and the error. */
typedef struct eac_search {
    const char* file;
    char path[eac_room];
    char tried[eac_room];
    char message[2 * eac_room];
} eac_search;

/** Sets the error, and gives null. */
#if defined(__GNUC__) && !defined(_WIN32)
__attribute__((__format__(__printf__, 2, 3)))
#endif
static inline void* eac_fail(eac_search* search, const char* format, ...) {
    va_list details;
    va_start(details, format);
    vsnprintf(search->message, sizeof search->message, format, details);
    va_end(details);
    return NULL;
}

/** The length of the folder in a path, with its final slash. */
static inline size_t eac_stem(const char* path) {
    size_t length = strlen(path);
    while (length != 0 && !strchr(eac_choose("/", "\\/", "/"), path[length - 1])) --length;
    return length;
}

/** Whether the file is in the folder that `length` bytes of `start`, and then `rest`, name. */
static inline bool eac_look(
    eac_search* search, const char* start, size_t length, const char* rest) {
    char given[eac_room], whole[eac_room], line[eac_room + 3];
    if (length == 0 || length >= eac_room) return false;
    if (snprintf(given, eac_room, "%.*s%s", (int)length, start, rest) >= eac_room) return false;
    const char* const folder = eac_whole(given, whole) ? whole : given;
    const char* const slash = folder[eac_stem(folder)] ? eac_choose("/", "\\", "/") : "";
    if (snprintf(search->path, eac_room, "%s%s%s", folder, slash, search->file) >= eac_room) {
        return false;
    }
    if (eac_exists(search->path)) return true;

    snprintf(line, sizeof line, "  %s\n", search->path);
    const size_t used = strlen(search->tried), more = strlen(line);
    if (used + more < eac_room && !strstr(search->tried, line)) {
        memcpy(search->tried + used, line, more + 1);
    }
    return false;
}

/** Whether the file is in the folder of `neighbour`, or in `aside` from there. */
static inline bool eac_beside(eac_search* search, const char* neighbour, const char* aside) {
    const size_t length = eac_stem(neighbour);
    return eac_look(search, neighbour, length, "") || eac_look(search, neighbour, length, aside);
}

/** Whether the file is in a folder of `EA_LIBRARY_PATH`. */
static inline bool eac_listed(eac_search* search) {
    char* const folders = eac_variable();
    bool found = false;
    for (const char* rest = folders; rest && *rest && !found;) {
        const size_t length = strcspn(rest, eac_choose(":", ";", ":"));
        found = eac_look(search, rest, length, "");
        rest += length + (rest[length] != '\0');
    }
    free(folders);
    return found;
}

/** Tries each place in order, and stops at the first that has the file. */
static inline bool eac_locate(eac_search* search, const eac_wanted* wanted) {
    // An install tree has a DLL beside its programs.
    const char* const installed = eac_choose("../lib", "../bin", "../lib");
    const char* const header = wanted->header;
    char whole[eac_room];
    if (eac_listed(search)) return true;
    if (eac_holder(wanted->file, whole) && eac_beside(search, whole, installed)) return true;
    if (eac_program(whole) && eac_beside(search, whole, installed)) return true;
    if (eac_look(search, wanted->folder, strlen(wanted->folder), "")) return true;
    // A relative path is left out: it would load code from wherever the program is started.
#ifdef _WIN32
    const size_t drive = header[0] != '\0' && header[1] == ':' ? 2 : 0;
    if (header[drive] != '/' && header[drive] != '\\') return false;
#else
    if (header[0] != '/') return false;
#endif
    return eac_beside(search, header, wanted->built_in) ||
           (eac_whole(header, whole) && eac_beside(search, whole, wanted->built_in));
}

/** Opens the library: at `path`, a file or a folder, or with none where it is found. */
static inline void* eac_reach(eac_search* search, const eac_wanted* wanted, const char* path) {
    const bool in_folder =
        path ? eac_look(search, path, strlen(path), "") : eac_locate(search, wanted);
    const bool found = path || in_folder;
    if (!in_folder) {
        // Given a bare name, the system loader searches.
        const char* const here = path && eac_stem(path) == 0 ? "./" : "";
        if (snprintf(search->path, eac_room, "%s%s", here, path ? path : wanted->file) >= eac_room) {
            return eac_fail(search, "the path of %s is too long", wanted->file);
        }
    }
    char reason[eac_room];
    void* const handle = eac_attach(search->path, !found, reason);
    if (handle) return handle;
    if (found) return eac_fail(search, "cannot load %s: %s", search->path, reason);
    return eac_fail(
        search,
        "cannot find %s; build it, or put its folder in EA_LIBRARY_PATH. Tried:\n"
        "%s  the system loader (%s)",
        wanted->file, search->tried, reason);
}

/** The same, if it is the library that the header was made for, and it can run here. */
static inline void* eac_open(eac_search* search, const eac_wanted* wanted, const char* path) {
    search->file = wanted->file;
    search->tried[0] = '\0';
    void* const handle = eac_reach(search, wanted, path);
    if (!handle) return NULL;
    const char* const mark = (const char*)eac_find(handle, "__ea_fingerprint");
    if (wanted->fingerprint && (!mark || strcmp(mark, wanted->fingerprint) != 0)) {
        eac_detach(handle);
        return eac_fail(
            search,
            "%s and its header were made from different interfaces; rerun `ea <file>.ea --lib` "
            "and `ea bind` (or the `bind-` target), then rebuild this program",
            search->path);
    }
    void* const symbol = eac_find(handle, "__ea_cpu_error");
    const char* (*cpu_error)(void);
    memcpy(&cpu_error, &symbol, sizeof symbol);
    const char* const reason = cpu_error ? (*cpu_error)() : NULL;
    if (!reason) return handle;
    eac_fail(search, "cannot use %s: %s", search->path, reason);
    eac_detach(handle);
    return NULL;
}

/** One of the library's functions, or null with an error. */
static inline void* eac_function(eac_search* search, void* handle, const char* name) {
    void* const function = eac_find(handle, name);
    if (function) return function;
    return eac_fail(
        search, "%s does not export `%s`; compile and bind it again", search->path, name);
}

/** Sets the error for a library that comes too late. */
static inline void eac_late(eac_search* search) {
    eac_fail(
        search, "cannot load %s: another %s is in use already; load it before the first call",
        search->path, search->file);
}
