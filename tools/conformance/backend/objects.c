/* Calls objects.ea. KERNEL(name) is the address of an export. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { ITEMS = 2000000 };
static struct { signed char tag; double value; } items[ITEMS];

#ifdef PREFIX
#define JOINED(prefix, name) ({ extern char prefix##name[]; (void *)prefix##name; })
#define EXPANDED(prefix, name) JOINED(prefix, name)
#define KERNEL(name) EXPANDED(PREFIX, name)
#else
#define KERNEL(name) dlsym(dlopen(LIBRARY, RTLD_NOW), #name)
#endif

static long mapped_megabytes(void) {
    unsigned long start, end, total = 0;
    FILE *maps = fopen("/proc/self/maps", "r");
    while (fscanf(maps, "%lx-%lx%*[^\n]", &start, &end) == 2) total += end - start;
    fclose(maps);
    return (long)(total >> 20);
}

static int64_t nearest(double x, int bits) {
    const int64_t most = (int64_t)(UINT64_MAX >> (65 - bits));
    const double edge = (double)(UINT64_C(1) << (bits - 1));
    return x != x ? 0 : x >= edge ? most : x <= -edge ? -most - 1 : (int64_t)x;
}

/* Each sign and exponent, with the floats on both sides of it and some between. */
static int wrong_conversions(void (*wholes)(float, int64_t *, uint8_t *)) {
    static const uint32_t fractions[] = {0, 1, 0x400000, 0x555555, 0x7ffffe, 0x7fffff};
    int wrong = 0;
    for (uint32_t each = 0; each < 512 * 6; each++) {
        const union { uint32_t bits; float x; } as = {each / 6 << 23 | fractions[each % 6]};
        /* What `min` makes of a signalling NaN depends on the CPU. */
        const float x = as.x != as.x ? __builtin_nanf("") : as.x;
        const float below = x < 127 ? x : 127, between = x > -128 ? below : -128;
        const int64_t expected[] = {nearest(x, 64), nearest(x, 32), nearest(x, 64), nearest(x, 32),
                                    nearest(between * 127, 32), nearest(below, 32)};
        const uint8_t low = __builtin_fabsf(x) < 0x1p62f ? (uint8_t)(int64_t)x : 0;
        uint8_t lanes[16] = {low, low, low, low}, bytes[16];
        int64_t y[6];
        wholes(x, y, bytes);
        wrong += memcmp(y, expected, sizeof y) || memcmp(bytes, lanes, sizeof bytes);
    }
    return wrong;
}

int main(void) {
    void (*bump)(void *, int) = KERNEL(bump);
    bump(items, ITEMS);
    printf("bump %g %g\n", items[0].value, items[ITEMS - 1].value);

    int (*compress)(const float *, const void *, int, float *) = KERNEL(compress);
    const unsigned char mask[] = {255, 0, 2, 0, 128};
    float x[] = {1, 2, 3, 4, 5}, y[5];
    const int kept = compress(x, mask, 5, y);
    printf("compress %d %g %g %g\n", kept, y[0], y[1], y[2]);

    int (*flags)(const void *, int) = KERNEL(flags);
    const struct { char tag; struct { unsigned char on; short size; } flag; unsigned char last; }
        pairs[] = {{1, {255, 1}, 0}, {1, {0, 1}, 2}, {1, {4, 1}, 254}};
    printf("flags %d\n", flags(pairs, 3));

    double (*remainder)(double, double) = KERNEL(fmod);
    float (*own)(float) = KERNEL(expf), (*sigmoid)(float) = KERNEL(sigmoid);
    printf("libm %g %g %.4f\n", remainder(7.5, 2), own(1), sigmoid(0.5f));
    printf("exp %g %g %d\n", sigmoid(1e30f), sigmoid(-__builtin_inff()), __builtin_isnan(sigmoid(__builtin_nanf(""))));
    int (*next)(int) = KERNEL(printf);
    printf("printf %d\n", next(1));

    void (*stream)(float *, int, float) = KERNEL(stream);
    _Alignas(16) float row[10] = {0};
    stream(row, 8, 1);
    stream(row + 1, 8, 2);
    printf("stream %g %g %g %g\n", row[0], row[1], row[8], row[9]);

    int (*huge)(int) = KERNEL(huge);
    void (*huge_bytes)(uint8_t *) = KERNEL(huge_bytes);
    uint8_t bytes[16];
    huge_bytes(bytes);
    printf("wholes %d %d", wrong_conversions(KERNEL(wholes)), huge(1));
    printf(" %d %d %d %d %d\n", bytes[0], bytes[1], bytes[2], bytes[3], bytes[15]);

    double (*depth)(int, int64_t *) = KERNEL(__ea_twin_depth);
    int64_t record[5] = {0};
    const long before = mapped_megabytes();
    printf("depth %g", depth(3, record));
    printf(" %s", mapped_megabytes() - before <= 2 ? "small" : "large");
    printf(" %.1f", depth(300000, record));
    printf(" %s\n", mapped_megabytes() - before <= 80 ? "small" : "large");
}
