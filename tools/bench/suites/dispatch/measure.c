// Calls `dot` in each library given, in turns, and prints the nanoseconds of each one's best round.
#include <dlfcn.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

enum { LENGTH = 16, CALLS = 100000, ROUNDS = 2000 };

typedef float dot_function(const float *, const float *, int32_t);

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

int main(int count, char **paths) {
    _Alignas(64) float x[LENGTH];
    float expected = 0;
    for (int i = 0; i < LENGTH; i++) x[i] = i, expected += i * i;

    dot_function *dots[count];
    double best[count];
    for (int i = 1; i < count; i++) {
        void *library = dlopen(paths[i], RTLD_NOW | RTLD_LOCAL);
        dots[i] = library ? (dot_function *)dlsym(library, "dot") : NULL;
        if (!dots[i] || dots[i](x, x, LENGTH) != expected) {
            fprintf(stderr, "%s has no `dot` that gives the right result\n", paths[i]);
            return 1;
        }
        best[i] = INFINITY;
    }

    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 1; i < count; i++) {
            dot_function *dot = dots[i];
            double start = now();
            for (int call = 0; call < CALLS; call++) dot(x, x, LENGTH);
            best[i] = fmin(best[i], (now() - start) / CALLS);
        }
    }
    for (int i = 1; i < count; i++) printf("%f\n", best[i]);
}
