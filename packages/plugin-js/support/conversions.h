/* Between JavaScript's values and C's, just as WebAssembly converts them. */
#include <node_api.h>
#include <stdint.h>

/** The first element of a typed array. */
static inline void *to_pointer(napi_env env, napi_value value) {
    void *data = NULL;
    napi_get_typedarray_info(env, value, NULL, NULL, &data, NULL, NULL);
    return data;
}

/** The low 32 bits of a number. */
static inline int32_t to_int32(napi_env env, napi_value value) {
    int32_t result = 0;
    napi_get_value_int32(env, value, &result);
    return result;
}

/** The low 64 bits of a bigint. */
static inline int64_t to_int64(napi_env env, napi_value value) {
    int64_t result = 0;
    bool is_whole;
    napi_get_value_bigint_int64(env, value, &result, &is_whole);
    return result;
}

/** A number. */
static inline double to_double(napi_env env, napi_value value) {
    double result = 0;
    napi_get_value_double(env, value, &result);
    return result;
}

/** A number, which the binding narrows to the kernel's type. */
static inline napi_value from_int32(napi_env env, int32_t value) {
    napi_value result = NULL;
    napi_create_int32(env, value, &result);
    return result;
}

/** A bigint, which the binding makes unsigned if the kernel's type is. */
static inline napi_value from_int64(napi_env env, int64_t value) {
    napi_value result = NULL;
    napi_create_bigint_int64(env, value, &result);
    return result;
}

/** A number. */
static inline napi_value from_double(napi_env env, double value) {
    napi_value result = NULL;
    napi_create_double(env, value, &result);
    return result;
}
