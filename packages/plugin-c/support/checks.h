// Refusing a call. A header holds a copy of what it uses from here, with its module in each name.
// The names are single words, so that those of two modules never meet.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "error.h"

/** Fills the error, if there is one. It is kept out of line, so that a check is cheap. */
#if defined(__GNUC__) && !defined(_WIN32)
__attribute__((__cold__, __format__(__printf__, 3, 4)))
#endif
static inline void eac_report(ea_error* error, int code, const char* format, ...) {
    if (!error) return;
    va_list details;
    va_start(details, format);
    error->code = code;
    vsnprintf(error->message, sizeof error->message, format, details);
    va_end(details);
}

/** Reports, and is the code. As a macro, it lets the compiler see that this is not `EA_OK`. */
#define eac_refuse(error, code, ...) (eac_report(error, code, __VA_ARGS__), code)

/** Refuses what can be no array. A length that passes is also an `int64_t`. */
static inline bool eac_invalid(
    ea_error* error, const char* subject, bool is_null, size_t length, size_t size) {
    if (length <= (size_t)PTRDIFF_MAX / size && (!is_null || length == 0)) return false;
    const char* const fault = is_null ? "is null, but has" : "cannot have";
    eac_report(error, EA_ERROR_SIZE, "%s %s %zu elements", subject, fault, length);
    return true;
}

/** Whether two arrays share a byte. */
static inline bool eac_overlap(uintptr_t a, size_t a_bytes, uintptr_t b, size_t b_bytes) {
    return a_bytes != 0 && b_bytes != 0 && a < b + b_bytes && b < a + a_bytes;
}

/** A copy on the heap, or null. */
static inline void* eac_copy(const void* array, size_t bytes) {
    void* const copy = malloc(bytes);
    return copy ? memcpy(copy, array, bytes) : NULL;
}

/** Frees a copy, if one was made. */
static inline void eac_release(void* copy) {
    if (copy) free(copy);
}

/** Fills with zeros. An empty array may be null. */
static inline void eac_clear(void* array, size_t bytes) {
    if (array) memset(array, 0, bytes);
}

/** The lesser of two. */
static inline int64_t eac_min(int64_t a, int64_t b) { return a < b ? a : b; }

/** The greater of two. */
static inline int64_t eac_max(int64_t a, int64_t b) { return a > b ? a : b; }
