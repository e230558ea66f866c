// What the headers of all modules share. Each holds this as it is, so it may never change.
#ifndef EA_ERROR_DEFINED
#define EA_ERROR_DEFINED

/** What a call returns. */
enum {
    EA_OK = 0,
    EA_ERROR_SIZE = 1,        /**< An array has the wrong length, or is null and has one. */
    EA_ERROR_REQUIREMENT = 2, /**< A `@require` does not hold. */
    EA_ERROR_OVERLAP = 3,     /**< Two arrays overlap that may not. */
    EA_ERROR_RANGE = 4,       /**< A length or a cap does not fit the kernel's type. */
    EA_ERROR_COUNT = 5,       /**< A count is below 0 or above its cap. */
    EA_ERROR_INDEX = 6,       /**< A guard stopped an access outside an array. */
    EA_ERROR_DIVISION = 7,    /**< A guard stopped a division by zero. */
    EA_ERROR_OVERFLOW = 8,    /**< A guard stopped a division that overflows. */
    EA_ERROR_RECURSION = 9,   /**< A guard stopped a recursion that is too deep. */
    EA_ERROR_LANE = 10,       /**< A guard stopped an access outside a vector. */
    EA_ERROR_MEMORY = 11,     /**< There is no memory for a copy of an input. */
    EA_ERROR_LIBRARY = 12     /**< The library is missing, stale, or not for this CPU. */
};

/** Why a call failed. A call that succeeds leaves it as it was. */
typedef struct ea_error {
    int code;
    char message[2044];
} ea_error;

/** An element of an `f16` array: the compiler's own type if it has one, and else the bits. */
#if defined(__FLT16_MAX__) && \
    (!defined(__cplusplus) || defined(__x86_64__) || defined(__clang__) || __GNUC__ >= 13)
__extension__ typedef _Float16 ea_half;
#else
typedef struct ea_half {
    unsigned short bits;
} ea_half;
#endif

#endif
