// The extension module. It keeps no state and links to no kernel: each function is given the
// address that the Python module found in the library which it loaded and checked.
#ifndef EA_MODULE_H
#define EA_MODULE_H

#include "ea_function.h"

#include <stdlib.h>

// A digest of these sources. The Python module that was printed with them has the same.
extern const char ea_key[];

// The generated file defines them: a loop over the rows of a stack, for each export that takes one.
extern PyMethodDef ea_loops[];

// NumPy has this check too, but prints a page of advice when it fails.
static int ea_check_numpy(void) {
    PyObject *numpy = PyImport_ImportModule("numpy");
    PyObject *version = numpy ? PyObject_GetAttrString(numpy, "__version__") : NULL;
    const char *text = version ? PyUnicode_AsUTF8AndSize(version, NULL) : NULL;
    int built_for = NPY_ABI_VERSION >> 24;
    if (text && atoi(text) > built_for) {
        PyErr_Format(PyExc_ImportError, "it was built for NumPy %d, and this is %s", built_for, text);
    }
    Py_XDECREF(version);
    Py_XDECREF(numpy);
    return PyErr_Occurred() ? -1 : 0;
}

static int ea_start(PyObject *module) {
    if (ea_check_numpy() < 0) return -1;
    if (_import_array() < 0) return -1;
    PyObject *type = PyType_FromSpec(&ea_type);
    int status = PyModule_AddObjectRef(module, "Function", type);
    Py_XDECREF(type);
    return status < 0 ? -1 : PyModule_AddStringConstant(module, "KEY", ea_key);
}

static PyModuleDef_Slot ea_module_slots[] = {{Py_mod_exec, ea_start}, {0}};

static PyModuleDef ea_module = {PyModuleDef_HEAD_INIT, .m_name = "ea", .m_methods = ea_loops,
                                .m_slots = ea_module_slots};

#endif
