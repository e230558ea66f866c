#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "kernels.h"

namespace nb = nanobind;
using Floats = nb::ndarray<const float, nb::c_contig, nb::device::cpu>;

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
}
