// Mach-O files, mapped and linked on Linux. It reads only what zig writes, and stops at all else.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct segment {
    uint32_t command, size;
    char name[16];
    uint64_t address, length, offset, file_length;
    uint32_t most_access, access, sections, flags;
};

struct section {
    char name[16], segment[16];
    uint64_t address, length;
    uint32_t offset, alignment, relocations, relocation_count, flags, reserved[3];
};

struct image {
    char path[4096];
    /** Where its first byte is, and how far that is from where it was linked. */
    uint8_t* start;
    uintptr_t slide, length, entry;
    const struct segment* segments[16];
    int segment_count, users;
    const uint8_t* exports;
};

/** The system's function or variable of that name, or null. */
static void* system_symbol(const char* name);

static _Noreturn void stop(const char* what, const char* detail, unsigned number) {
    fprintf(stderr, "the Mach-O loader knows no %s %s%#x\n", what, detail, number);
    exit(99);
}

static uint64_t number(const uint8_t** at, bool is_signed) {
    uint64_t value = 0;
    int shift = 0;
    do {
        value |= (uint64_t)(**at & 127) << shift;
        shift += 7;
    } while (*(*at)++ & 128);
    return is_signed && shift < 64 && ((*at)[-1] & 64) ? value | ~0ull << shift : value;
}

/** Walks the tree of exports, as dyld does. */
static void* exported(const struct image* image, const char* name) {
    for (const uint8_t* at = image->exports; at;) {
        const uint64_t size = number(&at, false);
        if (!*name && size) {
            const uint64_t flags = number(&at, false);
            if (flags & ~4u) stop("kind of export", "", (unsigned)flags);
            return image->start + number(&at, false);
        }
        at += size;
        const uint8_t* next = NULL;
        for (int edges = *at++; edges-- > 0 && !next;) {
            const char* const edge = (const char*)at;
            at += strlen(edge) + 1;
            const uint64_t child = number(&at, false);
            if (strncmp(name, edge, strlen(edge)) != 0) continue;
            name += strlen(edge);
            next = image->exports + child;
        }
        at = next;
    }
    return NULL;
}

static uint8_t* place(const struct image* image, int segment, uint64_t offset) {
    return (uint8_t*)(image->slide + image->segments[segment]->address + offset);
}

static void rebase(const struct image* image, const uint8_t* at, uint32_t size) {
    uint8_t* slot = NULL;
    for (const uint8_t* const end = at + size; at < end;) {
        const unsigned small = *at & 15, operation = *at++ >> 4;
        uint64_t times = 0, skip = 0;
        if (operation == 2) slot = place(image, (int)small, number(&at, false));
        else if (operation == 3) slot += number(&at, false);
        else if (operation == 4) slot += 8 * small;
        else if (operation == 5) times = small;
        else if (operation == 6) times = number(&at, false);
        else if (operation == 7) times = 1, skip = number(&at, false);
        else if (operation == 8) times = number(&at, false), skip = number(&at, false);
        else if (operation > 1) stop("rebase", "", operation);
        for (; times > 0; --times, slot += 8 + skip) *(uintptr_t*)slot += image->slide;
    }
}

/** Lazy symbols are bound at once too. */
static void bind(const struct image* image, const uint8_t* at, uint32_t size) {
    uint8_t* slot = NULL;
    const char* name = "";
    uint64_t addend = 0;
    bool is_own = false;
    for (const uint8_t* const end = at + size; at < end;) {
        const unsigned small = *at & 15, operation = *at++ >> 4;
        uint64_t times = 0, skip = 0;
        if (operation == 1 || operation == 3) is_own = small == 0;
        else if (operation == 4) name = (const char*)at, at += strlen(name) + 1;
        else if (operation == 6) addend = number(&at, true);
        else if (operation == 7) slot = place(image, (int)small, number(&at, false));
        else if (operation == 8) slot += number(&at, false);
        else if (operation == 9) times = 1;
        else if (operation == 10) times = 1, skip = number(&at, false);
        else if (operation == 11) times = 1, skip = 8 * small;
        else if (operation == 12) times = number(&at, false), skip = number(&at, false);
        else if (operation != 0 && operation != 5) stop("binding", "", operation);
        for (; times > 0; --times, slot += 8 + skip) {
            void* const symbol = is_own ? exported(image, name) : system_symbol(name + (*name == '_'));
            if (!symbol) stop("symbol", name, 0);
            *(uintptr_t*)slot = (uintptr_t)symbol + addend;
        }
    }
}

/** Gives each segment its rights, and runs the constructors. */
static void begin(const struct image* image) {
    for (int index = 0; index < image->segment_count; ++index) {
        const struct segment* const segment = image->segments[index];
        if (segment->access) mprotect(place(image, index, 0), segment->length, (int)segment->access);
    }
    __builtin___clear_cache((char*)image->start, (char*)image->start + image->length);
    for (int index = 0; index < image->segment_count; ++index) {
        const struct section* section = (const struct section*)(image->segments[index] + 1);
        for (uint32_t left = image->segments[index]->sections; left > 0; --left, ++section) {
            enum { POINTERS = 9, OFFSETS = 0x16 };
            const unsigned kind = section->flags & 255;
            const uint8_t* at = (const uint8_t*)(image->slide + section->address);
            const uint8_t* const end = at + section->length;
            for (; kind == POINTERS && at < end; at += 8) (*(void (*const*)(void))at)();
            for (; kind == OFFSETS && at < end; at += 4) ((void (*)(void))(image->start + *(const uint32_t*)at))();
        }
    }
}

/** False if the file is none for this architecture. */
static bool map_image(struct image* image, FILE* stream) {
#ifdef __aarch64__
    enum { CPU = 0x100000c };
#else
    enum { CPU = 0x1000007 };
#endif
    enum { SEGMENT = 0x19, LINKING = 0x22, MAIN = 0x28, FIXUPS = 0x34, ROOM = 1 << 24 };
    uint8_t* const file = calloc(ROOM, 1);
    const uint32_t* const header = (const uint32_t*)file;
    if (fread(file, 1, ROOM, stream) < 32 || header[0] != 0xfeedfacf || header[1] != CPU) return false;

    const uint32_t *command = header + 8, *linking = NULL;
    uint64_t first = UINT64_MAX, last = 0;
    for (uint32_t left = header[4]; left > 0; --left, command += command[1] / 4) {
        const uint32_t kind = command[0] & 0xffff;
        if (kind == FIXUPS) stop("command", "", kind);
        if (kind == LINKING) linking = command + 2;
        if (kind == MAIN) image->entry = command[2];
        if (kind != SEGMENT) continue;
        const struct segment* const segment = (const struct segment*)command;
        image->segments[image->segment_count++] = segment;
        if (segment->access && segment->address < first) first = segment->address;
        last = segment->address + segment->length;
    }
    image->length = last - first;
    image->start = mmap(NULL, image->length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    image->slide = (uintptr_t)image->start - first;
    for (int index = 0; index < image->segment_count; ++index) {
        const struct segment* const segment = image->segments[index];
        if (segment->access) memcpy(place(image, index, 0), file + segment->offset, segment->file_length);
    }
    // An offset and a size for each of: rebases, bindings, weak ones, lazy ones, and exports.
    image->exports = linking[9] ? file + linking[8] : NULL;
    rebase(image, file + linking[0], linking[1]);
    bind(image, file + linking[2], linking[3]);
    bind(image, file + linking[6], linking[7]);
    return true;
}
