// The object that stands in for a Python function. It tries a body in C, and leaves the calls that
// the body declines, and every question about itself, to that function.
#ifndef EA_FUNCTION_H
#define EA_FUNCTION_H

#include "ea_call.h"

#include <stddef.h>
#include <structmember.h>

// The limited API names these from 3.12 on, with the values that they have had since 3.9.
#define EA_HAS_VECTORCALL (1UL << 11)
#define EA_COUNT_MASK (SIZE_MAX >> 1)

// Returns a new reference, NULL with an error set, or EA_DECLINED.
#define EA_BODY(name)                                                          \
    PyObject *name(EA_UNUSED ea_kernel kernel, EA_UNUSED ea_kernel twin,       \
                   EA_UNUSED PyArray_Descr *const *dtypes, EA_UNUSED PyObject *const *args)

typedef struct {
    const char *name;
    Py_ssize_t arity;
    Py_ssize_t dtype_count;
    EA_BODY((*body));
} ea_form;

// The generated file defines them. They end with one that has no name.
extern const ea_form ea_forms[];

typedef struct {
    PyObject_VAR_HEAD
    PyObject *(*vectorcall)(PyObject *, PyObject *const *, size_t, PyObject *);
    ea_form form;
    ea_kernel kernel;
    ea_kernel twin;
    PyObject *python;
    PyObject *names;
    PyObject *defaults;
    PyObject *weak_references;
    PyArray_Descr *dtypes[];
} ea_function;

static PyObject *ea_call_python(ea_function *self, PyObject *const *args, Py_ssize_t count,
                                PyObject *keywords) {
    PyObject *result = NULL;
    PyObject *positional = PyTuple_New(count);
    PyObject *named = positional ? PyDict_New() : NULL;
    if (!named) goto done;
    for (Py_ssize_t i = 0; i < count; i++) PyTuple_SetItem(positional, i, Py_NewRef(args[i]));
    for (Py_ssize_t i = 0; keywords && i < PyTuple_Size(keywords); i++) {
        if (PyDict_SetItem(named, PyTuple_GetItem(keywords, i), args[count + i]) < 0) goto done;
    }
    result = PyObject_Call(self->python, positional, named);
done:
    Py_XDECREF(positional);
    Py_XDECREF(named);
    return result;
}

// Runs the body with keywords and defaults put in their places.
static PyObject *ea_arrange(ea_function *self, PyObject *const *args, Py_ssize_t count,
                            PyObject *keywords) {
    Py_ssize_t arity = self->form.arity;
    Py_ssize_t named = keywords ? PyTuple_Size(keywords) : 0;
    Py_ssize_t required = arity - (self->defaults == Py_None ? 0 : PyTuple_Size(self->defaults));
    if (count > arity) return EA_DECLINED;

    PyObject *arranged[arity + 1];
    Py_ssize_t placed = 0;
    for (Py_ssize_t i = 0; i < count; i++) arranged[i] = args[i];
    for (Py_ssize_t i = count; i < arity; i++) {
        // Names in source code are interned, so identity finds them.
        PyObject *name = PyTuple_GetItem(self->names, i);
        Py_ssize_t at = 0;
        while (at < named && PyTuple_GetItem(keywords, at) != name) at++;
        if (at == named && i < required) return EA_DECLINED;
        placed += at < named;
        arranged[i] = at < named ? args[count + at] : PyTuple_GetItem(self->defaults, i - required);
    }
    if (placed != named) return EA_DECLINED;
    return self->form.body(self->kernel, self->twin, self->dtypes, arranged);
}

static PyObject *ea_vectorcall(PyObject *object, PyObject *const *args, size_t flagged_count,
                               PyObject *keywords) {
    ea_function *self = (ea_function *)object;
    Py_ssize_t count = (Py_ssize_t)(flagged_count & EA_COUNT_MASK);
    PyObject *result = !keywords && count == self->form.arity
                           ? self->form.body(self->kernel, self->twin, self->dtypes, args)
                           : ea_arrange(self, args, count, keywords);
    return result == EA_DECLINED ? ea_call_python(self, args, count, keywords) : result;
}

// Function(python, name, parameter names, address of the kernel, that of its twin or 0, dtypes)
static PyObject *ea_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    PyObject *python, *dtypes, *names;
    const char *name;
    unsigned long long address, twin;
    if (!PyArg_ParseTuple(args, "OsO!KKO!", &python, &name, &PyTuple_Type, &names, &address, &twin,
                          &PyTuple_Type, &dtypes)) {
        return NULL;
    }
    const ea_form *form = ea_forms;
    while (form->name && strcmp(form->name, name) != 0) form++;
    if (!form->name || form->arity != PyTuple_Size(names) ||
        form->dtype_count != PyTuple_Size(dtypes)) {
        return PyErr_Format(PyExc_ImportError, "the native module has no such `%s`", name);
    }

    ea_function *self = (ea_function *)PyType_GenericAlloc(type, form->dtype_count);
    if (!self) return NULL;
    self->vectorcall = ea_vectorcall;
    self->form = *form;
    self->kernel = (ea_kernel)(uintptr_t)address;
    self->twin = (ea_kernel)(uintptr_t)twin;
    self->python = Py_NewRef(python);
    self->names = Py_NewRef(names);
    for (Py_ssize_t i = 0; i < form->dtype_count; i++) {
        self->dtypes[i] = (PyArray_Descr *)Py_NewRef(PyTuple_GetItem(dtypes, i));
    }
    self->defaults = PyObject_GetAttrString(python, "__defaults__");
    if (!self->defaults) Py_CLEAR(self);
    return (PyObject *)self;
}

static int ea_traverse(ea_function *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE((PyObject *)self));
    Py_VISIT(self->python);
    return 0;
}

static void ea_dealloc(ea_function *self) {
    PyTypeObject *type = Py_TYPE((PyObject *)self);
    PyObject_GC_UnTrack(self);
    if (self->weak_references) PyObject_ClearWeakRefs((PyObject *)self);
    for (Py_ssize_t i = 0; i < self->form.dtype_count; i++) Py_DECREF((PyObject *)self->dtypes[i]);
    Py_DECREF(self->python);
    Py_DECREF(self->names);
    Py_XDECREF(self->defaults);
    PyObject_GC_Del(self);
    Py_DECREF((PyObject *)type);
}

static PyObject *ea_getattr(ea_function *self, PyObject *name) {
    // The type has a `__module__` too, and would answer for itself.
    if (PyUnicode_CompareWithASCIIString(name, "__module__") != 0) {
        PyObject *own = PyObject_GenericGetAttr((PyObject *)self, name);
        if (own || !PyErr_ExceptionMatches(PyExc_AttributeError)) return own;
        PyErr_Clear();
    }
    return PyObject_GetAttr(self->python, name);
}

// `help` looks for this without going through `ea_getattr`.
static PyObject *ea_doc(PyObject *self, void *Py_UNUSED(closure)) {
    return PyObject_GetAttrString(((ea_function *)self)->python, "__doc__");
}

static int ea_setattr(ea_function *self, PyObject *name, PyObject *value) {
    return PyObject_SetAttr(self->python, name, value);
}

static PyObject *ea_call(ea_function *self, PyObject *args, PyObject *keywords) {
    return PyObject_Call(self->python, args, keywords);
}

static PyObject *ea_as_method(ea_function *self, PyObject *instance, PyObject *Py_UNUSED(type)) {
    if (!instance || instance == Py_None) return Py_NewRef((PyObject *)self);
    return PyObject_CallMethod(self->python, "__get__", "(O)", instance);
}

static PyObject *ea_repr(ea_function *self) {
    return PyUnicode_FromFormat("<native function %s>", self->form.name);
}

// Pickled by name, as a function is.
static PyObject *ea_reduce(PyObject *self, PyObject *Py_UNUSED(none)) {
    return PyObject_GetAttrString(self, "__qualname__");
}

static PyMethodDef ea_methods[] = {{"__reduce__", ea_reduce, METH_NOARGS, NULL}, {0}};

static PyGetSetDef ea_getters[] = {{"__doc__", ea_doc, NULL, NULL, NULL}, {0}};

static PyMemberDef ea_members[] = {
    {"__wrapped__", T_OBJECT, offsetof(ea_function, python), READONLY, NULL},
    {"__vectorcalloffset__", T_PYSSIZET, offsetof(ea_function, vectorcall), READONLY, NULL},
    {"__weaklistoffset__", T_PYSSIZET, offsetof(ea_function, weak_references), READONLY, NULL},
    {0},
};

static PyType_Slot ea_type_slots[] = {
    {Py_tp_new, ea_new},
    {Py_tp_traverse, ea_traverse},
    {Py_tp_dealloc, ea_dealloc},
    {Py_tp_getattro, ea_getattr},
    {Py_tp_setattro, ea_setattr},
    {Py_tp_call, ea_call},
    {Py_tp_descr_get, ea_as_method},
    {Py_tp_repr, ea_repr},
    {Py_tp_methods, ea_methods},
    {Py_tp_getset, ea_getters},
    {Py_tp_members, ea_members},
    {0},
};

static PyType_Spec ea_type = {
    .name = "ea.Function",
    .basicsize = sizeof(ea_function),
    .itemsize = sizeof(PyArray_Descr *),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE | EA_HAS_VECTORCALL,
    .slots = ea_type_slots,
};

#endif
