// What all the calls of a module share. A header holds a copy of what it uses from here.
#pragma once

#include <stdlib.h>
#include <string.h>

#include "../../core/support/bindings/library.h"
#include "checks.h"

/** Reads a pointer that another thread may be setting. */
static inline void* eac_acquire(void** place) {
#ifdef _MSC_VER
    return *(void* volatile*)place;
#else
    return __atomic_load_n(place, __ATOMIC_ACQUIRE);
#endif
}

/** Sets a pointer if it is null, and gives what it was. */
#ifdef _MSC_VER
void* _InterlockedCompareExchangePointer(void* volatile*, void*, void*);
#pragma intrinsic(_InterlockedCompareExchangePointer)
#endif
static inline void* eac_publish(void** place, void* value) {
#ifdef _MSC_VER
    return _InterlockedCompareExchangePointer(place, value, NULL);
#else
    void* first = NULL;
    __atomic_compare_exchange_n(place, &first, value, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
    return first;
#endif
}

/** The library's handle, and then those of its functions, whose names end with a null. */
static inline void** eac_resolve(eac_search* search, void* handle, const char* const* symbols) {
    size_t count = 0;
    while (symbols[count]) ++count;
    void** const block = (void**)calloc(count + 2, sizeof(void*));
    if (!block) return (void**)eac_fail(search, "no memory to load %s", search->path);
    block[0] = handle;
    for (size_t next = 0; next < count; ++next) {
        void* const function = eac_function(search, handle, symbols[next]);
        if (!function) {
            free(block);
            return NULL;
        }
        memcpy(block + 1 + next, &function, sizeof function);
    }
    return block;
}

/**
 * Sets `*loaded` to a table of the functions, for good. Threads that race each load the library, and
 * all but one drop theirs, so none ever waits.
 */
static inline int eac_load(
    void** loaded, const eac_wanted* wanted, const char* const* symbols, const char* path,
    ea_error* error) {
    if (!path && eac_acquire(loaded)) return EA_OK;
    eac_search search;
    void* const handle = eac_open(&search, wanted, path);
    void** const block = handle ? eac_resolve(&search, handle, symbols) : NULL;
    void** const first = block ? (void**)eac_publish(loaded, block + 1) : NULL;
    if (block && !first) return EA_OK;

    const bool serves = first && (!path || first[-1] == handle);
    if (first && !serves) eac_late(&search);
    free(block);
    if (handle) eac_detach(handle);
    return serves ? EA_OK : eac_refuse(error, EA_ERROR_LIBRARY, "%.2043s", search.message);
}
