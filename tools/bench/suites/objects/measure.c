// Makes each call of calls.h in two libraries, in turns. It prints the export's name, and then the
// nanoseconds of each library's best round, or why there are none.
#include <dlfcn.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { MOST_ARRAYS = 32, ROUND_NANOSECONDS = 20000, TOTAL_NANOSECONDS = 100000000, SECONDS = 2 };

typedef _Float16 ea_half;

struct field {
    size_t offset;
    const char *type;
};

struct call {
    const char *name;
    void (*invoke)(void *function, void **arrays, void *result);
    int count;
    struct array {
        size_t bytes, element_size;
        const struct field *fields;
    } arrays[MOST_ARRAYS];
};

#include "calls.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

/** Floats are from -1 to 1. Integers are from 1 to 3, and so serve as indexes and as divisors. */
static void *filled(struct array array) {
    char *bytes = calloc(array.bytes + 1, 1);
    for (size_t start = 0; start < array.bytes; start += array.element_size) {
        for (const struct field *field = array.fields; field->type; field++) {
            char *at = bytes + start + field->offset;
            if (!strcmp(field->type, "f32")) *(float *)at = 2 * drand48() - 1;
            else if (!strcmp(field->type, "f64")) *(double *)at = 2 * drand48() - 1;
            else *at = !strcmp(field->type, "bool") ? lrand48() % 2 : 1 + lrand48() % 3;
        }
    }
    return bytes;
}

static void copy(const struct call *call, void **to, void **from) {
    for (int i = 0; i < call->count; i++) memcpy(to[i], from[i], call->arrays[i].bytes);
}

static void measure(const struct call *call, void *functions[2]) {
    void *start[MOST_ARRAYS], *arrays[MOST_ARRAYS], *first[MOST_ARRAYS];
    for (int i = 0; i < call->count; i++) {
        start[i] = filled(call->arrays[i]);
        arrays[i] = aligned_alloc(64, (call->arrays[i].bytes / 64 + 1) * 64);
        first[i] = malloc(call->arrays[i].bytes + 1);
    }

    uint64_t results[2] = {0};
    for (int side = 0; side < 2; side++) {
        copy(call, arrays, start);
        call->invoke(functions[side], arrays, &results[side]);
        if (side == 0) copy(call, first, arrays);
    }
    bool agree = results[0] == results[1];
    for (int i = 0; i < call->count; i++) agree &= !memcmp(first[i], arrays[i], call->arrays[i].bytes);
    if (!agree) return (void)printf("%s\tdiffers\n", call->name);

    double best[2] = {INFINITY, INFINITY};
    int repeats = 1;
    for (const double end = now() + TOTAL_NANOSECONDS; now() < end;) {
        for (int side = 0; side < 2; side++) {
            copy(call, arrays, start);
            const double before = now();
            for (int i = 0; i < repeats; i++) call->invoke(functions[side], arrays, &results[side]);
            best[side] = fmin(best[side], (now() - before) / repeats);
        }
        if (repeats * fmin(best[0], best[1]) < ROUND_NANOSECONDS) repeats *= 2;
    }
    printf("%s\t%f\t%f\n", call->name, best[0], best[1]);
}

int main(int count, char **paths) {
    if (count != 3) return 2;
    void *libraries[] = {dlopen(paths[1], RTLD_NOW), dlopen(paths[2], RTLD_NOW)};
    if (!libraries[0] || !libraries[1]) return fputs(dlerror(), stderr), 1;
    for (const struct call *call = calls; call->name; call++) {
        fflush(stdout);
        // A raw call has no guards, and these arguments may not suit it.
        if (fork() == 0) {
            alarm(SECONDS);
            measure(call, (void *[]){dlsym(libraries[0], call->name), dlsym(libraries[1], call->name)});
            exit(0);
        }
        int status;
        wait(&status);
        if (status != 0) printf("%s\tdoes not finish\n", call->name);
    }
}
