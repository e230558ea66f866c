// Prints the worst error, in ulps, of each `exp` in a library of exp.ea. It tries every f32 whose bits
// are a multiple of the stride, so `exp libexp.so 1` tries them all.
#include <dlfcn.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// No multiple of a vector, so that each loop's scalar tail runs too.
enum { BLOCK = 1000 };

static const double EDGES[] = {
    NAN,   INFINITY, -INFINITY, 0.0,       -0.0,      FLT_MAX,    -FLT_MAX,  FLT_TRUE_MIN,
    DBL_MAX, -DBL_MAX, 88.72283, 88.72284, -87.33655, -103.27893, -103.97207, -103.97209,
    709.782712893384, 709.7827128933841, -708.3964185322641, -745.1332191019411, -745.1332191019412,
};
enum { EDGE_COUNT = sizeof EDGES / sizeof *EDGES };

/** A NaN or an infinity, where the rounded result is none or the other way round, is infinitely wrong. */
static double ulps(long double got, long double exact, long double rounded, int digits, int least) {
    if (!isfinite(rounded) || !isfinite(got))
        return got == rounded || (isnan(got) && isnan(rounded)) ? 0 : INFINITY;
    if (signbit(got)) return INFINITY;
    int exponent = least;
    if (exact != 0) frexpl(exact, &exponent);
    return ldexpl(fabsl(got - exact), digits - (exponent < least ? least : exponent));
}

static double worst_single(const float *x, const float *y, double worst) {
    for (int i = 0; i < BLOCK; i++) {
        const double exact = exp(x[i]);
        // A result that is correctly rounded needs no measuring.
        if (y[i] == (float)exact && !signbit(y[i])) continue;
        if (isnan(y[i]) && isnan(exact)) continue;
        worst = fmax(worst, ulps(y[i], exact, (float)exact, FLT_MANT_DIG, FLT_MIN_EXP));
    }
    return worst;
}

int main(int count, char **args) {
    void *library = count == 3 ? dlopen(args[1], RTLD_NOW) : NULL;
    if (!library) return 1;
    void (*singles)(const float *, int32_t, float *) = dlsym(library, "singles");
    void (*vectors)(const float *, float *, int32_t) = dlsym(library, "vectors");
    void (*doubles)(const double *, int32_t, double *) = dlsym(library, "doubles");
    const uint64_t stride = strtoull(args[2], NULL, 10), total = (1ull << 32) / stride;
    double worst[3] = {0};

    float x[BLOCK], y[BLOCK], z[BLOCK];
    for (uint64_t done = 0; done <= total + EDGE_COUNT; done += BLOCK) {
        for (int i = 0; i < BLOCK; i++) {
            const uint32_t bits = (done + i - EDGE_COUNT) * stride;
            memcpy(&x[i], &bits, sizeof bits);
            if (done + i < EDGE_COUNT) x[i] = EDGES[i];
        }
        singles(x, BLOCK, y);
        vectors(x, z, BLOCK);
        worst[0] = worst_single(x, y, worst[0]);
        worst[1] = memcmp(y, z, sizeof y) ? worst_single(x, z, worst[1]) : fmax(worst[0], worst[1]);
    }

    double u[BLOCK], v[BLOCK];
    for (uint64_t done = 0; done < total / 16; done += BLOCK) {
        // Half span all finite results, and half are ever nearer to 0.
        for (int i = 0; i < BLOCK; i++) {
            u[i] = ldexp((drand48() - 0.5) * 1500, i % 2 ? 0 : -(i % 64));
            if (done + i < EDGE_COUNT) u[i] = EDGES[i];
        }
        doubles(u, BLOCK, v);
        for (int i = 0; i < BLOCK; i++) {
            const long double exact = expl(u[i]);
            worst[2] = fmax(worst[2], ulps(v[i], exact, (double)exact, DBL_MANT_DIG, DBL_MIN_EXP));
        }
    }
    printf("%.3f %.3f %.3f\n", worst[0], worst[1], worst[2]);
}
