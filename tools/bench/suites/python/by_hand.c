// The least that a safe binding can do: no keywords, no conversions, and the GIL stays held.
#define Py_LIMITED_API 0x030A0000
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <Python.h>
#include <numpy/arrayobject.h>

#include "kernels.h"

// The number of elements, or -1 if this is no array for a kernel.
static npy_intp floats(PyObject *value) {
    PyArrayObject *array = (PyArrayObject *)value;
    if (!PyArray_CheckExact(value) || PyArray_TYPE(array) != NPY_FLOAT ||
        !PyArray_ISCARRAY_RO(array) || PyArray_NDIM(array) != 1) {
        return -1;
    }
    return PyArray_DIM(array, 0) <= INT32_MAX ? PyArray_DIM(array, 0) : -1;
}

static float *data(PyObject *array) { return PyArray_DATA((PyArrayObject *)array); }

static PyObject *refuse(void) { return PyErr_Format(PyExc_TypeError, "wrong arguments"); }

static PyObject *call_dot(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    npy_intp n = count == 2 ? floats(args[0]) : -1;
    if (n < 0 || floats(args[1]) != n) return refuse();
    return PyFloat_FromDouble(dot(data(args[0]), data(args[1]), (int32_t)n));
}

static PyObject *call_scale(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    npy_intp n = count == 2 ? floats(args[0]) : -1;
    if (n < 0 || !PyFloat_CheckExact(args[1])) return refuse();
    PyObject *scaled = PyArray_SimpleNew(1, &n, NPY_FLOAT);
    if (scaled) scale(data(args[0]), (float)PyFloat_AsDouble(args[1]), data(scaled), (int32_t)n);
    return scaled;
}

// The kernel and nothing else.
static PyObject *call_bare_scale(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    int32_t n = (int32_t)PyArray_DIM((PyArrayObject *)args[0], 0);
    scale(data(args[0]), (float)PyFloat_AsDouble(args[1]), data(args[2]), n);
    return Py_NewRef(args[2]);
}

static PyMethodDef methods[] = {
    {"dot", (PyCFunction)(void (*)(void))call_dot, METH_FASTCALL, NULL},
    {"scale", (PyCFunction)(void (*)(void))call_scale, METH_FASTCALL, NULL},
    {"bare_scale", (PyCFunction)(void (*)(void))call_bare_scale, METH_FASTCALL, NULL},
    {0},
};

static PyModuleDef module = {PyModuleDef_HEAD_INIT, .m_name = "by_hand", .m_methods = methods};

PyMODINIT_FUNC PyInit_by_hand(void) {
    import_array();
    return PyModule_Create(&module);
}
