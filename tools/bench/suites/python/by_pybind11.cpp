#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include "kernels.h"

namespace py = pybind11;
using Floats = py::array_t<float, py::array::c_style>;

PYBIND11_MODULE(by_pybind11, module) {
    module.def("dot", [](const Floats &a, const Floats &b) {
        if (a.size() != b.size()) throw py::value_error("the lengths differ");
        return dot(a.data(), b.data(), static_cast<int32_t>(a.size()));
    });
    module.def("scale", [](const Floats &x, float factor) {
        Floats scaled(x.size());
        scale(x.data(), factor, scaled.mutable_data(), static_cast<int32_t>(x.size()));
        return scaled;
    });
}
