// Prints what the kernels of bits.ea give, in a form that is the same on every system.
#include <stdio.h>
#include <string.h>

#include "bits.h"

enum { N = 20000 };

static uint64_t state = 1;

/** Within 16 powers of two, so that a sum cancels and rounds. */
static double drawn(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(int64_t)(state | 1) / 0x1p55 / (double)(1 << (state >> 20 & 15));
}

static void show(const char* name, const void* items, size_t bytes) {
    uint32_t hash = 2166136261u;
    for (size_t at = 0; at < bytes; ++at) hash = (hash ^ ((const uint8_t*)items)[at]) * 16777619u;
    printf("%s: %08x\n", name, (unsigned)hash);
}

static ea_error error;

static void refusal(const char* name, int code) {
    printf("%s: %d %s\n", name, code, code ? error.message : "");
}

int main(void) {
    const ea_bits_Ffi* const raw = ea_bits_ffi(&error);
    if (!raw) return puts(error.message) < 0;

    static float a[N], b[N], y[N];
    static double c[N], d[N], z[N];
    static int32_t whole[N];
    for (int i = 0; i < N; ++i) {
        c[i] = drawn();
        d[i] = drawn();
        z[i] = drawn();
        a[i] = (float)c[i], b[i] = (float)d[i], y[i] = (float)z[i];
    }
    float sum;
    ea_bits_fused(a, N, b, N, y, N, NULL);
    show("fused", y, sizeof y);
    ea_bits_fused_wide(c, N, d, N, z, N, NULL);
    show("fused_wide", z, sizeof z);
    ea_bits_mixed(a, N, b, N, y, N, NULL);
    show("mixed", y, sizeof y);
    ea_bits_wholes(a, N, whole, N, NULL);
    show("wholes", whole, sizeof whole);
    ea_bits_dot(a, N, b, N, &sum, NULL);
    show("dot", &sum, sizeof sum);

    // An optimised caller may trust the callee to have extended these.
    printf("narrow: %d %d %d %d\n", raw->less_i8(-127), raw->more_u8(255), raw->less_i16(-32768),
           raw->is_odd(-3) & 1);
    printf("fmod: %.2f\n", (raw->fmod)(7.5, 2));
    printf("spread: %.2f\n", raw->spread(1, 0.5f, 2, 3, 3, 4, 5, 6, 7, 8, -100, 200, -3000, 9, 0.25f));

    int32_t result = 0;
    ea_bits_depth(300000, &result, NULL);
    printf("deep: %d\n", result);
    refusal("endless", ea_bits_depth(-1, &result, &error));
    const int32_t table[] = {6, 8}, outside[] = {2, 1}, by_zero[] = {1, 0};
    refusal("outside", ea_bits_pick(table, 2, outside, 2, &result, &error));
    refusal("by zero", ea_bits_pick(table, 2, by_zero, 2, &result, &error));
}
