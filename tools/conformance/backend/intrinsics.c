/* Prints a hash of what each export of intrinsics.ea gives for random and for extreme bytes. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>

static uint64_t state = 1;

static uint8_t draw(int extreme) {
    static const uint8_t ends[] = {0, 1, 127, 128, 128, 129, 255, 255};
    state = state * 6364136223846793005u + 1442695040888963407u;
    return extreme ? ends[state >> 61] : state >> 56;
}

int main(int count, char **arguments) {
    void *library = dlopen(arguments[1], RTLD_NOW);
    for (int each = 2; each < count; each++) {
        void (*kernel)(const void *, const void *, void *) = dlsym(library, arguments[each]);
        uint64_t hash = 0;
        for (int round = 0; round < 20000; round++) {
            _Alignas(4) uint8_t a[64], b[64], y[64] = {0};
            for (int at = 0; at < 64; at++) a[at] = draw(round & 1), b[at] = draw(round & 2);
            kernel(a, b, y);
            for (int at = 0; at < 64; at++) hash = (hash ^ y[at]) * 1099511628211u;
        }
        printf("%s %llx\n", arguments[each], (unsigned long long)hash);
    }
}
