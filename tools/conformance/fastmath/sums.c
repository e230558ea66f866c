// Calls sums.ea through its binding, and prints what each export gives.
#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>

#include "sums.h"

enum { N = 1024, PAGE = 65536 };

/** In the written order, 2^24 swallows each 1 that follows it. In any other, some are kept. */
static float x[N] = {0x1p24f};
static float result;

static void order(const char *name, int code) {
    printf("%s: %s\n", name, code ? "refused" : fabsf(result) == 0x1p24f ? "in order" : "reordered");
}

static void value(const char *name, int code) {
    printf("%s: %g\n", name, code ? -1 : isnan(result) ? NAN : result);
}

static void print_orders(void) {
    const int32_t all = N, all_exactly = -N, too_many = N + 1;
    order("exact", ea_sums_exact(x, N, &result, NULL));
    order("fast", ea_sums_fast(x, N, &result, NULL));
    order("exact_calls_fast", ea_sums_exact_calls_fast(x, N, &result, NULL));
    order("fast_calls_exact", ea_sums_fast_calls_exact(x, N, &result, NULL));
    order("fast_guarded", ea_sums_fast_guarded(x, N, &all, 1, &result, NULL));
    order("fast_guarded to exact", ea_sums_fast_guarded(x, N, &all_exactly, 1, &result, NULL));
    order("fast_guarded too far", ea_sums_fast_guarded(x, N, &too_many, 1, &result, NULL));
    order("exact_guarded", ea_sums_exact_guarded(x, N, &all, 1, &result, NULL));
    order("fast_recursive", ea_sums_fast_recursive(x, N, 100000, &result, NULL));
    order("exact_recursive", ea_sums_exact_recursive(x, N, 100000, &result, NULL));
    order("fast_mended", ea_sums_fast_mended(x, N, &result, NULL));
    for (int i = 0; i < N; i++) x[i] = -x[i];
    order("fast_mended to exact", ea_sums_fast_mended(x, N, &result, NULL));
}

static void print_values(void) {
    // The square is 2^24 + 2^13 + 1, which an f32 cannot hold.
    value("fused", ea_sums_fused(4097, 0x1p24f + 0x1p13f, &result, NULL));
    value("loose_fma", ea_sums_loose_fma(4097, 0x1p24f + 0x1p13f, &result, NULL));
    value("unfused", ea_sums_unfused(4097, 0x1p24f + 0x1p13f, &result, NULL));
    value("cancel", ea_sums_cancel(INFINITY, &result, NULL));
    x[N / 2] = INFINITY;
    value("an infinity", ea_sums_fast(x, N, &result, NULL));
    x[N / 3] = -INFINITY;
    value("two infinities", ea_sums_fast(x, N, &result, NULL));
    bool is_nan = false;
    int32_t residue = -1;
    ea_sums_is_nan(NAN, &is_nan, NULL);
    ea_sums_residue(0, &residue, NULL);
    printf("is_nan: %d\nresidue: %d\n", is_nan, residue);
}

/** The table ends where memory does. */
static void print_indexes(void) {
    char *pages = mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + PAGE, PAGE, PROT_NONE)) return;
    float *table = (float *)(pages + PAGE) - 100;
    for (int i = 0; i < 100; i++) table[i] = i + 1;

    const float sums[] = {99, 100, -1, 1e30f, INFINITY, NAN};
    for (int i = 0; i < 6; i++) {
        printf("at %g", sums[i]);
        value("", ea_sums_look_up(&sums[i], 1, table, 100, &result, NULL));
    }

    int outside = 0;
    for (int steps = 101; steps < N; steps++) {
        outside += ea_sums_resample(table, 100, 100.0f / steps, x, N, NULL) != EA_OK;
        for (int i = 0; i < N; i++) outside += !(x[i] >= 1 && x[i] <= 100);
    }
    printf("outside: %d\n", outside);
}

int main(void) {
    for (int i = 1; i < N; i++) x[i] = 1;
    print_orders();
    print_values();
    print_indexes();
}
