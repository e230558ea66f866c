#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "kernels.h"

namespace nb = nanobind;
using Floats = nb::ndarray<const float, nb::c_contig, nb::device::cpu>;
using Matrix = nb::ndarray<const float, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

NB_MODULE(by_nanobind, module) {
    module.def("dot", [](const Floats &a, const Floats &b) {
        if (a.size() != b.size()) throw nb::value_error("the lengths differ");
        return dot(a.data(), b.data(), static_cast<int32_t>(a.size()));
    });
    module.def("scale", [](const Floats &x, float factor) {
        auto *scaled = new float[x.size()];
        nb::capsule owner(scaled, [](void *data) noexcept { delete[] static_cast<float *>(data); });
        scale(x.data(), factor, scaled, static_cast<int32_t>(x.size()));
        return nb::ndarray<nb::numpy, float>(scaled, {x.size()}, owner);
    });
    module.def("matmul", [](const Matrix &a, const Matrix &b) {
        const size_t m = a.shape(0), k = a.shape(1), n = b.shape(1);
        if (b.shape(0) != k || n % 4 != 0) throw nb::value_error("the shapes do not fit");
        auto *c = new float[m * n];
        nb::capsule owner(c, [](void *data) noexcept { delete[] static_cast<float *>(data); });
        matmul(a.data(), b.data(), c, static_cast<int32_t>(m), static_cast<int32_t>(k),
               static_cast<int32_t>(n));
        return nb::ndarray<nb::numpy, float, nb::ndim<2>>(c, {m, n}, owner);
    });
}
