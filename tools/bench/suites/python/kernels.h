// The exports of ../../kernels.ea, for the peers that link its library.
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
float dot(const float *a, const float *b, int32_t n);
void scale(const float *x, float factor, float *scaled, int32_t n);
void matmul(const float *a, const float *b, float *c, int32_t m, int32_t k, int32_t n);
#ifdef __cplusplus
}
#endif
