/* All that LLVM's code may ask of a C library or a runtime, where WebAssembly has neither. */
#include "fma.c"
#include "half.c"

typedef unsigned long long u64;
typedef union { wide value; struct { u64 low, high; }; } pair;

#pragma GCC visibility push(hidden)

/* LLVM uses 128 bits to work out a loop's sum, and fma.c for its digits. */
wide __multi3(wide a, wide b) {
    const pair x = {a}, y = {b};
    const u64 x0 = (unsigned)x.low, x1 = x.low >> 32, y0 = (unsigned)y.low, y1 = y.low >> 32;
    const u64 first = x1 * y0 + (x0 * y0 >> 32), second = x0 * y1 + (unsigned)first;
    /* Or the optimiser would see a multiplication in this, and call this function for it. */
    const volatile u64 carry = first >> 32;
    const u64 high = x1 * y1 + carry + (second >> 32) + x.low * y.high + x.high * y.low;
    return (pair){.low = x.low * y.low, .high = high}.value;
}

wide __ashlti3(wide value, int by) {
    const pair x = {value};
    if (by >= 64) return (pair){.low = 0, .high = x.low << (by - 64)}.value;
    return (pair){.low = x.low << by, .high = x.high << by | x.low >> 1 >> (63 - by)}.value;
}

wide __lshrti3(wide value, int by) {
    const pair x = {value};
    if (by >= 64) return (pair){.low = x.high >> (by - 64), .high = 0}.value;
    return (pair){.low = x.low >> by | x.high << 1 << (63 - by), .high = x.high >> by}.value;
}

/* Long division. No subtraction rounds, as each takes at least half of what is left. */
double fmod(double x, double y) {
    double rest = __builtin_fabs(x), part = __builtin_fabs(y);
    const double divisor = part;
    if (x - x != 0 || !(divisor > 0)) return x * y / (x * y);
    if (rest < divisor) return x;
    while (part * 2 <= rest) part *= 2;
    for (; part >= divisor; part /= 2) rest -= rest >= part ? part : 0;
    return __builtin_copysign(rest, x);
}

float fmodf(float x, float y) { return (float)fmod(x, y); }

static double two_to(int power) { return (number){.bits = (u64)(power + 1023) << 52}.value; }

/* The terms of exp(r) from the third to that of this degree, over r * r. */
__attribute__((always_inline)) static inline double series(double r, int degree) {
    static const double INVERSE_FACTORIALS[] = {
        1. / 2,     1. / 6,      1. / 24,      1. / 120,      1. / 720,       1. / 5040,
        1. / 40320, 1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800,
    };
    double sum = INVERSE_FACTORIALS[degree - 2];
#pragma clang loop unroll(full)
    for (int term = degree - 3; term >= 0; term--) sum = sum * r + INVERSE_FACTORIALS[term];
    return sum;
}

/* x = n ln 2 + r, so exp(x) = 2^n exp(r). It is within 1 ulp. */
double exp(double x) {
    if (!(x > -746)) return x != x ? x + x : 0;
    if (x > 710) return __builtin_inf();
    const double n = __builtin_rint(x * 0x1.71547652b82fep0);
    /* ln 2 in two parts. The first is short enough that its product is exact. */
    const double rough = x - n * 0x1.62e42feep-1, fine = n * 0x1.a39ef35793c76p-33;
    const double r = rough - fine, result = 1 + (rough + (r * r * series(r, 13) - fine));
    /* 2^n may be beyond a double where the result is not. */
    return result * two_to((int)n / 2) * two_to((int)n - (int)n / 2);
}

float expf(float x) {
    if (!(x > -105)) return x != x ? x + x : 0;
    if (x > 90) return __builtin_inff();
    const double n = __builtin_rint(x * 0x1.71547652b82fep0), r = x - n * 0x1.62e42fefa39efp-1;
    return (float)((1 + r + r * r * series(r, 9)) * two_to((int)n));
}

#pragma GCC visibility pop
