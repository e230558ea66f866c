/* Calls objects.ea. KERNEL(name) is the address of an export. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>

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

    double (*depth)(int, int64_t *) = KERNEL(__ea_twin_depth);
    int64_t record[5] = {0};
    const long before = mapped_megabytes();
    printf("depth %g", depth(3, record));
    printf(" %s", mapped_megabytes() - before <= 2 ? "small" : "large");
    printf(" %.1f", depth(300000, record));
    printf(" %s\n", mapped_megabytes() - before <= 80 ? "small" : "large");
}
