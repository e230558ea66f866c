// Memory that reads as zeros, and takes no room until it is read. Null if there is none.
#pragma once

#include <stddef.h>

#ifdef _WIN32
extern void* reserve(void*, size_t, unsigned, unsigned) __asm__("VirtualAlloc");

static inline void* zero_pages(size_t bytes) {
    enum { COMMITTED = 0x3000, READ_ONLY = 2 };
    return reserve(NULL, bytes, COMMITTED, READ_ONLY);
}
#else
#include <sys/mman.h>

static inline void* zero_pages(size_t bytes) {
    void* const pages = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}
#endif
