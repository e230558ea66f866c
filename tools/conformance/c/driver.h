// What the generated driver needs to report each call as a line of JSON.
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../pages.h"

/** No number in the table looks like it, so a buffer that should have been cleared shows. */
enum { DIRT = 0xA5 };

/** Exactly that many bytes on the heap, where the sanitizer sees an overrun. None is a null. */
static inline void* array_of(const void* items, size_t bytes) {
    if (bytes == 0) return NULL;
    return items ? memcpy(malloc(bytes), items, bytes) : memset(malloc(bytes), DIRT, bytes);
}

/** Pages that take no memory until they are read. They are never given back. */
static inline const void* zeros(size_t bytes) {
    void* const pages = zero_pages(bytes);
    if (!pages) abort();
    return pages;
}

/** The length that a refusal asks of the named buffer, or 0 if it is about something else. */
static inline size_t asked_of(const char* name, int code, const ea_error* error) {
    static const char demand[] = "` must have at least ";
    const char* const subject = code == EA_ERROR_SIZE ? strchr(error->message, '`') : NULL;
    if (!subject || strncmp(subject + 1, name, strlen(name)) != 0) return 0;
    const char* rest = subject + 1 + strlen(name);
    rest += strspn(rest, "_");
    return strncmp(rest, demand, strlen(demand)) == 0 ? strtoull(rest + strlen(demand), NULL, 10) : 0;
}

/** A comma is due before the next item of a JSON list. */
static bool is_due;

static inline void open_list(const char* key) {
    printf("%s%s[", is_due ? "," : "", key);
    is_due = false;
}

static inline void close_list(void) {
    printf("]");
    is_due = true;
}

#define SHOW(format, number) (printf("%s\"" format "\"", is_due ? "," : "", number), is_due = true)

/** Starts a call's line, and says whether it has results. */
static inline bool begin(int code, const ea_error* error) {
    printf("{");
    is_due = code != EA_OK;
    if (code == EA_OK) return true;
    printf("\"error\":{\"type\":\"%d\",\"message\":\"%s\"}", code == error->code ? code : -1, error->message);
    return false;
}
