/*
 * What LLVM calls to convert between `f16` and `f32` on a CPU that has no instruction for it.
 * They round to the nearest, and quiet a NaN, as the instructions do.
 */
#if defined(__APPLE__) || defined(__wasm__)
/* There, LLVM passes its bits as an integer. */
typedef unsigned short f16;
#else
typedef _Float16 f16;
#endif

typedef union { f16 value; unsigned short bits; } half;
typedef union { float value; unsigned bits; } single;

#pragma GCC visibility push(hidden)

float __extendhfsf2(f16 value) {
    const unsigned bits = (half){.value = value}.bits, size = bits & 0x7fff;
    single result = {.bits = (size << 13) + (112u << 23)};
    if (size < 0x400) result.value = (float)size * 0x1p-24f;
    if (size >= 0x7c00) result.bits = size << 13 | (size > 0x7c00 ? 0x7fc00000 : 0x7f800000);
    result.bits |= (bits & 0x8000) << 16;
    return result.value;
}

f16 __truncsfhf2(float value) {
    const unsigned bits = (single){.value = value}.bits, size = bits & 0x7fffffff;
    unsigned result = (size - (112u << 23) + 0xfff + (size >> 13 & 1)) >> 13;
    /* Beside a half, the last bit of an `f32` is worth as much as that of a subnormal `f16`. */
    if (size < 113u << 23) result = (single){.value = (single){.bits = size}.value + 0.5f}.bits & 0x7ff;
    if (size >= 143u << 23) result = size > 0x7f800000 ? 0x7e00 | (size >> 13 & 0x3ff) : 0x7c00;
    return (half){.bits = (unsigned short)(result | (bits >> 16 & 0x8000))}.value;
}

#pragma GCC visibility pop
