/* `a * b + c`, rounded once, for a CPU that has no instruction for it. */
typedef union { double value; unsigned long long bits; } number;
typedef unsigned __int128 wide;

#pragma GCC visibility push(hidden)

float fmaf(float a, float b, float c) {
    /* The product is exact as a double, and so is the error of the sum. */
    const double product = (double)a * b;
    number sum = {product + c};
    const double part = sum.value - product;
    const double error = (product - (sum.value - part)) + (c - part);
    /* Rounded to odd, the sum then rounds to a float as the exact one would. */
    if ((error < 0 || error > 0) && !(sum.bits & 1))
        sum.bits += (error > 0) == (sum.value > 0) ? 1ull : -1ull;
    return (float)sum.value;
}

/* A magnitude: `digits` times two to the `power`. */
struct scaled {
    wide digits;
    int power;
};

/* Of a finite number other than 0, with 53 digits. */
static struct scaled scaled_of(double value) {
    const unsigned long long bits = (number){value}.bits;
    const int biased = bits >> 52 & 0x7ff;
    const unsigned long long digits = bits << 12 >> 12 | (unsigned long long)(biased > 0) << 52;
    const int missing = __builtin_clzll(digits) - 11;
    return (struct scaled){digits << missing, (biased ? biased : 1) - 1075 - missing};
}

/* Its digits for a higher power. The last is 1 if any that were lost was. */
static wide digits_at(struct scaled given, int power) {
    const int lost = power - given.power;
    if (lost > 127) return 1;
    return given.digits >> lost | (given.digits >> lost << lost != given.digits);
}

static double rounded(wide digits, int power, int is_negative) {
    const unsigned long long high = digits >> 64, infinity = 0x7ffull << 52;
    const int top = high ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll(digits);
    /* What the last digit of the result is worth. Two more say how to round. */
    const int last = power + top - 52 > -1074 ? power + top - 52 : -1074;
    const unsigned long long kept = last - 2 > power
                                        ? digits_at((struct scaled){digits, power}, last - 2)
                                        : digits << (power - last + 2);
    const unsigned long long nearest = (kept + 1 + (kept >> 2 & 1)) >> 2;
    const unsigned long long bits =
        last > 971 ? infinity : ((unsigned long long)(last + 1074) << 52) + nearest;
    return (number){.bits = bits | (unsigned long long)is_negative << 63}.value;
}

double fma(double a, double b, double c) {
    if (a == 0 || b == 0 || a - a != 0 || b - b != 0) return a * b + c;
    if (c - c != 0) return c + c;
    if (c == 0) return a * b;
    const struct scaled x = scaled_of(a), y = scaled_of(b), z = scaled_of(c);
    /* Both start at about bit 124, and lose digits only where the other is far greater. */
    const struct scaled product = {x.digits * y.digits << 20, x.power + y.power - 20};
    const struct scaled addend = {z.digits << 72, z.power - 72};
    const int power = product.power > addend.power ? product.power : addend.power;
    const wide first = digits_at(product, power), second = digits_at(addend, power);
    const int is_negative = (a < 0) != (b < 0);
    if (is_negative == (c < 0)) return rounded(first + second, power, is_negative);
    if (first == second) return 0;
    return first > second ? rounded(first - second, power, is_negative)
                          : rounded(second - first, power, !is_negative);
}

#pragma GCC visibility pop
