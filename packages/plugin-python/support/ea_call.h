// What the body of a native function is made of. A body takes only calls that are already right:
// where a reader below returns false it has set no error, and Python makes the call.
#ifndef EA_CALL_H
#define EA_CALL_H

#define Py_LIMITED_API 0x030A0000
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define NPY_TARGET_VERSION NPY_1_23_API_VERSION
#include <Python.h>
#include <math.h>
#include <numpy/arrayobject.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

// What a body returns in place of a result, and only before the kernel has run.
#define EA_DECLINED Py_NotImplemented

// Below this much work, releasing the GIL would cost as much as the kernel.
#define EA_SMALL_WORK 2048

// Below this many bytes, `memset` is quicker than asking NumPy for zeros.
#define EA_SMALL_BYTES 4096

#define EA_UNUSED __attribute__((unused))

typedef void (*ea_kernel)(void);

// An aligned array of the right dtype. Its first `depth` axes are a stack, and `size` is a row's.
typedef struct {
    PyObject *object;
    char *data;
    int64_t size;
    int depth;
} ea_array;

static inline int64_t ea_min(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t ea_max(int64_t a, int64_t b) { return a > b ? a : b; }

// Only exact types are read, so no code of the caller's can run and change an earlier argument.
static inline bool ea_is_integer(PyObject *value) {
    return PyLong_CheckExact(value) || Py_IS_TYPE(value, &PyLongArrType_Type) ||
           Py_IS_TYPE(value, &PyIntArrType_Type) || Py_IS_TYPE(value, &PyLongLongArrType_Type);
}

static inline bool ea_integer(PyObject *value, int64_t least, int64_t most, int64_t *number) {
    int overflow;
    if (!ea_is_integer(value)) return false;
    *number = PyLong_AsLongLongAndOverflow(value, &overflow);
    if (*number == -1 && PyErr_Occurred()) return PyErr_Clear(), false;
    return !overflow && least <= *number && *number <= most;
}

static inline bool ea_u64(PyObject *value, uint64_t *number) {
    if (!PyLong_CheckExact(value)) return false;
    *number = PyLong_AsUnsignedLongLong(value);
    if (*number == UINT64_MAX && PyErr_Occurred()) return PyErr_Clear(), false;
    return true;
}

static inline bool ea_f64(PyObject *value, double *number) {
    if (!PyFloat_CheckExact(value) && !Py_IS_TYPE(value, &PyFloatArrType_Type) &&
        !Py_IS_TYPE(value, &PyDoubleArrType_Type) && !ea_is_integer(value)) {
        return false;
    }
    *number = PyFloat_AsDouble(value);
    if (*number == -1 && PyErr_Occurred()) return PyErr_Clear(), false;
    return true;
}

static inline bool ea_f32(PyObject *value, float *number) {
    double wide;
    if (!ea_f64(value, &wide)) return false;
    *number = (float)wide;
    return !isinf(*number) || isinf(wide);
}

static inline bool ea_bool(PyObject *value, bool *truth) {
    *truth = value == Py_True;
    return *truth || value == Py_False;
}

// An unpickled array has a dtype of its own, and on Windows an `int32` may be an `int` or a `long`.
// An equal struct may know nothing of alignment.
static inline bool ea_is_equal(PyArray_Descr *given, PyArray_Descr *dtype) {
    const bool is_alike = PyTypeNum_ISINTEGER(dtype->type_num)
                              ? PyTypeNum_ISINTEGER(given->type_num)
                              : dtype->type_num != NPY_VOID && given->type_num == dtype->type_num;
    return is_alike && PyArray_EquivTypes(given, dtype);
}

static inline bool ea_borrow(PyObject *value, PyArray_Descr *dtype, int flags, ea_array *array) {
    PyArrayObject *given = (PyArrayObject *)value;
    if (!PyArray_CheckExact(value) || !PyArray_CHKFLAGS(given, flags)) return false;
    if (PyArray_DESCR(given) != dtype && !ea_is_equal(PyArray_DESCR(given), dtype)) return false;
    *array = (ea_array){value, PyArray_BYTES(given), 1, 0};
    for (int axis = 0; axis < PyArray_NDIM(given); axis++) array->size *= PyArray_DIM(given, axis);
    return true;
}

static inline bool ea_read(PyObject *value, PyArray_Descr *dtype, ea_array *array) {
    return ea_borrow(value, dtype, NPY_ARRAY_CARRAY_RO, array);
}

static inline bool ea_write(PyObject *value, PyArray_Descr *dtype, ea_array *array) {
    return ea_borrow(value, dtype, NPY_ARRAY_CARRAY, array);
}

static inline uintptr_t ea_end(const ea_array *array, int64_t size) {
    return (uintptr_t)(array->data + size * PyArray_ITEMSIZE((PyArrayObject *)array->object));
}

// Whether the first elements of two arrays share a byte.
static inline bool ea_overlap(const ea_array *a, int64_t a_size, const ea_array *b, int64_t b_size) {
    return a_size > 0 && b_size > 0 && (uintptr_t)a->data < ea_end(b, b_size) &&
           (uintptr_t)b->data < ea_end(a, a_size);
}

static inline int64_t ea_rank(const ea_array *array) {
    return PyArray_NDIM((PyArrayObject *)array->object);
}

static inline int64_t ea_axis(const ea_array *array, int axis) {
    return PyArray_DIM((PyArrayObject *)array->object, array->depth + axis);
}

// Whether two arrays of as many elements would broadcast to one of more.
static inline bool ea_broadcasts(const ea_array *a, const ea_array *b) {
    bool differ = false;
    for (int i = (int)ea_rank(a), j = (int)ea_rank(b); i-- > 0 && j-- > 0;) {
        int64_t first = ea_axis(a, i), second = ea_axis(b, j);
        if (first == second) continue;
        if (first != 1 && second != 1) return false;
        differ = true;
    }
    return differ && a->size > 0;
}

typedef struct {
    int rank;
    npy_intp *axes;
} ea_shape;

#define EA_SHAPE(...) \
    (ea_shape){sizeof((npy_intp[]){__VA_ARGS__}) / sizeof(npy_intp), (npy_intp[]){__VA_ARGS__}}

static inline ea_shape ea_like(const ea_array *array) {
    PyArrayObject *object = (PyArrayObject *)array->object;
    return (ea_shape){PyArray_NDIM(object) - array->depth, PyArray_DIMS(object) + array->depth};
}

// An array on `data`, or else on new memory.
static inline PyObject *ea_make(PyArray_Descr *dtype, ea_shape shape, char *data, bool zeroed) {
    Py_INCREF((PyObject *)dtype);
    if (zeroed) return PyArray_Zeros(shape.rank, shape.axes, dtype, 0);
    int flags = data ? NPY_ARRAY_CARRAY : 0;
    return PyArray_NewFromDescr(&PyArray_Type, dtype, shape.rank, shape.axes, NULL, data, flags,
                                NULL);
}

// Sets `array`, which then owns a reference, or else raises and returns false.
static inline bool ea_allocate(PyArray_Descr *dtype, int64_t item_size, int64_t size,
                               ea_shape shape, bool zeroed, ea_array *array) {
    bool small = size < EA_SMALL_BYTES / item_size;
    PyObject *made = ea_make(dtype, shape, NULL, zeroed && !small);
    if (!made) return false;
    *array = (ea_array){made, PyArray_BYTES((PyArrayObject *)made), size, 0};
    if (zeroed && small) memset(array->data, 0, (size_t)(size * item_size));
    return true;
}

static inline bool ea_has_shape(const ea_array *array, ea_shape shape) {
    if (ea_rank(array) != shape.rank) return false;
    for (int axis = 0; axis < shape.rank; axis++) {
        if (ea_axis(array, axis) != shape.axes[axis]) return false;
    }
    return true;
}

// The first elements of an array, in a shape.
static inline PyObject *ea_view(const ea_array *array, ea_shape shape) {
    PyArray_Descr *dtype = PyArray_DESCR((PyArrayObject *)array->object);
    PyObject *view = ea_make(dtype, shape, array->data, false);
    if (view && PyArray_SetBaseObject((PyArrayObject *)view, Py_NewRef(array->object)) < 0) {
        Py_CLEAR(view);
    }
    return view;
}

// The same, or the array itself if it has that shape.
static inline PyObject *ea_shaped(const ea_array *array, ea_shape shape) {
    return ea_has_shape(array, shape) ? Py_NewRef(array->object) : ea_view(array, shape);
}

// The first element, as one of NumPy's scalars, or as a number of Python's.
static inline PyObject *ea_first(const ea_array *array) {
    return PySequence_GetItem(array->object, 0);
}

static inline PyObject *ea_first_number(const ea_array *array) {
    return PyArray_GETITEM((PyArrayObject *)array->object, array->data);
}

// Any integer may be the number of times that the kernel repeats its work.
static inline double ea_repeats(double integer) { return 1 + fabs(integer); }

// The arguments are only borrowed, and NumPy lets any thread resize an array that has one owner.
static inline PyThreadState *ea_release_gil(double work, PyObject *const *args, int count) {
    if (work < EA_SMALL_WORK) return NULL;
    for (int i = 0; i < count; i++) Py_INCREF(args[i]);
    return PyEval_SaveThread();
}

static inline void ea_retake_gil(PyThreadState *state, PyObject *const *args, int count) {
    if (!state) return;
    PyEval_RestoreThread(state);
    for (int i = 0; i < count; i++) Py_DECREF(args[i]);
}

#endif
