// Arithmetic that says whether it overflowed, for C and C++. Not every compiler has that built in.
#pragma once

#include <stdbool.h>
#include <stdint.h>

/** Sets the sum, and says whether it overflowed. */
static inline bool eac_add(int64_t a, int64_t b, int64_t* result) {
#ifdef __GNUC__
    return __builtin_add_overflow(a, b, result);
#else
    *result = (int64_t)((uint64_t)a + (uint64_t)b);
    return ((a ^ *result) & (b ^ *result)) < 0;
#endif
}

/** Sets the difference, and says whether it overflowed. */
static inline bool eac_sub(int64_t a, int64_t b, int64_t* result) {
#ifdef __GNUC__
    return __builtin_sub_overflow(a, b, result);
#else
    *result = (int64_t)((uint64_t)a - (uint64_t)b);
    return ((a ^ b) & (a ^ *result)) < 0;
#endif
}

/** Sets the product, and says whether it overflowed. */
static inline bool eac_mul(int64_t a, int64_t b, int64_t* result) {
#ifdef __GNUC__
    return __builtin_mul_overflow(a, b, result);
#else
    *result = (int64_t)((uint64_t)a * (uint64_t)b);
    return a == -1 ? b == INT64_MIN : a != 0 && *result / a != b;
#endif
}
