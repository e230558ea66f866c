/* Compares core's conversions with the CPU's: for every `f16`, and for `f32`s around every tie. */
#include <stdio.h>
#include HALF

int main(void) {
    static const unsigned ends[] = {0, 1, 0xfff};
    unsigned wrong = 0;
    for (unsigned bits = 0; bits < 1 << 16; bits++) {
        const _Float16 value = (half){.bits = (unsigned short)bits}.value;
        wrong += (single){.value = __extendhfsf2(value)}.bits != (single){.value = value}.bits;
    }
    for (unsigned each = 0; each < 3 << 20; each++) {
        const float value = (single){.bits = each / 3 << 12 | ends[each % 3]}.value;
        wrong += (half){.value = __truncsfhf2(value)}.bits != (half){.value = (_Float16)value}.bits;
    }
    printf("%u differ\n", wrong);
}
