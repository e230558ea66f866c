/* Compares core's `fma` with the CPU's, on numbers that cancel, tie, underflow and overflow. */
#include <stdio.h>
#define fma own_fma
#define fmaf own_fmaf
#include FMA

static unsigned long long state = 1;

static unsigned long long draw(void) {
    state ^= state << 13, state ^= state >> 7, state ^= state << 17;
    return state;
}

/* The bits of a number with `width` digits and exponents up to `most`. Few are 1, or few are 0. */
static unsigned long long any(int width, int most) {
    const unsigned long long sparse = 1ull << draw() % width | 1ull << draw() % width;
    const unsigned long long digits[] = {draw(), sparse, ~sparse, 0, draw() << draw() % width};
    const int near = (int)(draw() % (unsigned)(2 * width));
    const int powers[] = {most / 2 + near - width, near, 0, most - near, most / 4 - near / 2, (int)(draw() % (most + 1u))};
    const unsigned long long top = draw() % 2 * (most + 1ull) + powers[draw() % 6];
    return top << width | (digits[draw() % 5] & ((1ull << width) - 1));
}

#define DIFFERS(type, whole, width, most, own, real)                                               \
    ({                                                                                             \
        union { whole bits; type value; } a = {any(width, most)}, b = {any(width, most)},         \
                                           c = {any(width, most)}, ours, theirs;                   \
        if (draw() % 3 == 0) c.value = -a.value * b.value, c.bits += draw() % 5 - 2;               \
        ours.value = own(a.value, b.value, c.value);                                               \
        theirs.value = real(a.value, b.value, c.value);                                            \
        ours.bits != theirs.bits && (ours.value == ours.value || theirs.value == theirs.value);    \
    })

int main(void) {
    unsigned wrong = 0;
    for (int round = 0; round < ROUNDS; round++) {
        wrong += DIFFERS(float, unsigned, 23, 255, own_fmaf, __builtin_fmaf);
        wrong += DIFFERS(double, unsigned long long, 52, 2047, own_fma, __builtin_fma);
    }
    printf("%u differ\n", wrong);
}
