// What a body needs for a call that has a stack, or an array that has a `@stride`.
#ifndef EA_STACKS_H
#define EA_STACKS_H

#include "ea_call.h"
#include "ea_rows.h"

_Static_assert(sizeof(npy_intp) == sizeof(int64_t), "NumPy's axes are read where they lie");

// A form that takes a stack has two bodies. That for stacks comes second, and is kept out of line,
// so that it costs the other calls nothing.
#define EA_APART __attribute__((noinline))
#define EA_EITHER(name)                                                                     \
    static EA_BODY(body_##name) {                                                           \
        PyObject *result = plain_##name(kernel, twin, dtypes, args);                        \
        return result == EA_DECLINED ? stacked_##name(kernel, twin, dtypes, args) : result; \
    }

static inline ea_rows ea_rows_of(const ea_array *array) {
    PyArrayObject *object = (PyArrayObject *)array->object;
    return (ea_rows){array->data,
                     PyArray_NDIM(object),
                     array->depth,
                     (const int64_t *)PyArray_DIMS(object),
                     (const int64_t *)PyArray_STRIDES(object),
                     1,
                     PyArray_ITEMSIZE(object)};
}

// Whether an array has a stack in front of a row of `rank` axes. One element alone is none.
static inline bool ea_is_stacked(const ea_array *array, int rank) {
    if (rank > 0) return ea_rank(array) > rank;
    const ea_rows rows = ea_rows_of(array);
    return ea_size_from(&rows, 0) != 1;
}

// What is asked of an array's rows. Those that have a `@stride` need not be contiguous.
enum { EA_READ = 0, EA_WRITTEN = 1, EA_LINES = 2 };

static inline int ea_flags(int use) {
    return use & EA_WRITTEN ? NPY_ARRAY_BEHAVED : NPY_ARRAY_ALIGNED;
}

static EA_UNUSED bool ea_split(ea_array *array, int depth, int use) {
    if (depth < 0 || depth > ea_rank(array)) return false;
    array->depth = depth;
    const ea_rows rows = ea_rows_of(array);
    array->size = ea_size_from(&rows, depth);
    if (PyArray_IS_C_CONTIGUOUS((PyArrayObject *)array->object)) return true;
    if (!(use & EA_LINES) && !ea_is_dense_from(&rows, depth)) return false;
    return !(use & EA_WRITTEN) || !ea_overlaps_itself(&rows);
}

// Reads an array whose last `rank` axes are a row.
static inline bool ea_take_rows(PyObject *value, PyArray_Descr *dtype, int rank, int use,
                                ea_array *array) {
    return ea_borrow(value, dtype, ea_flags(use), array) &&
           ea_split(array, (int)ea_rank(array) - rank, use);
}

// Reads a buffer that has no shape: its row is whatever axes follow the stack's.
static inline bool ea_take_after(PyObject *value, PyArray_Descr *dtype, const ea_stack *stack,
                                 ea_array *array) {
    return ea_borrow(value, dtype, ea_flags(EA_WRITTEN), array) &&
           ea_split(array, stack->depth, EA_WRITTEN);
}

static inline bool ea_join(ea_stack *stack, const ea_array *array) {
    const ea_rows rows = ea_rows_of(array);
    return ea_stack_join(stack, &rows) && ea_stack_size(stack) >= 0;
}

static inline bool ea_is_whole(const ea_array *array, const ea_stack *stack) {
    const ea_rows rows = ea_rows_of(array);
    return ea_has_stack(&rows, stack);
}

static inline int64_t ea_stride(const ea_array *array) {
    const ea_rows rows = ea_rows_of(array);
    return ea_line_stride(&rows);
}

// The same, or -1 if there are gaps between its lines.
static inline int64_t ea_dense_stride(const ea_array *array) {
    const ea_rows rows = ea_rows_of(array);
    return ea_is_dense_from(&rows, rows.depth) ? ea_line_stride(&rows) : -1;
}

// Whether two arrays share a byte in the first elements of their rows.
static EA_UNUSED bool ea_shares(const ea_array *a, int64_t a_size, const ea_array *b,
                                              int64_t b_size, bool unless_same) {
    const ea_rows ours = ea_rows_of(a), theirs = ea_rows_of(b);
    return ea_rows_overlap(&ours, a_size, &theirs, b_size) &&
           !(unless_same && ea_same_rows(&ours, &theirs));
}

// The stack's axes and then a row's, in room for twice EA_MOST_AXES. NumPy refuses too many.
static inline ea_shape ea_stacked(const ea_stack *stack, ea_shape row, npy_intp *axes) {
    const int rank = stack->depth + (int)ea_min(row.rank, EA_MOST_AXES);
    for (int axis = 0; axis < rank; axis++) {
        axes[axis] = axis < stack->depth ? stack->shape[axis] : row.axes[axis - stack->depth];
    }
    return (ea_shape){rank, axes};
}

// As `ea_allocate`, with a row of that size and shape for each of the stack's.
static EA_UNUSED bool ea_allocate_rows(const ea_stack *stack, PyArray_Descr *dtype,
                                                     int64_t item_size, int64_t size, ea_shape row,
                                                     bool zeroed, ea_array *array) {
    npy_intp axes[2 * EA_MOST_AXES];
    int64_t all;
    if (__builtin_mul_overflow(size, ea_stack_size(stack), &all)) all = INT64_MAX;
    if (!ea_allocate(dtype, item_size, all, ea_stacked(stack, row, axes), zeroed, array)) return false;
    array->size = size;
    array->depth = stack->depth;
    return true;
}

// The first elements of each contiguous row, in a shape. It is the array itself if that has it.
static EA_UNUSED PyObject *ea_row_starts(const ea_stack *stack, const ea_array *array,
                                                       ea_shape row) {
    PyArrayObject *given = (PyArrayObject *)array->object;
    npy_intp axes[2 * EA_MOST_AXES], strides[2 * EA_MOST_AXES];
    const ea_shape shape = ea_stacked(stack, row, axes);
    bool is_same = shape.rank == PyArray_NDIM(given);
    npy_intp bytes = PyArray_ITEMSIZE(given);
    for (int axis = shape.rank - 1; axis >= 0; axis--) {
        is_same = is_same && axes[axis] == PyArray_DIM(given, axis);
        strides[axis] = axis < stack->depth ? PyArray_STRIDE(given, axis) : bytes;
        if (axis > stack->depth) bytes *= axes[axis];
    }
    if (is_same) return Py_NewRef(array->object);
    PyArray_Descr *dtype = (PyArray_Descr *)Py_NewRef((PyObject *)PyArray_DESCR(given));
    PyObject *view = PyArray_NewFromDescr(&PyArray_Type, dtype, shape.rank, axes, strides,
                                          array->data, NPY_ARRAY_WRITEABLE, NULL);
    if (view && PyArray_SetBaseObject((PyArrayObject *)view, Py_NewRef(array->object)) < 0) {
        Py_CLEAR(view);
    }
    return view;
}

// An integer or a `bool` by its bits, or a float of either width.
typedef union {
    int64_t integer;
    double real;
} ea_scalar;

// The context of an export's `ea_run`. Its cursors are its pointers, and then its returned values.
typedef struct {
    // The export, or its twin if there is a record.
    ea_kernel kernel;
    const ea_scalar *scalars;
    int64_t *record;
} ea_job;

// The cursor's row. It then stands on the next one, which after the last need not be in the array.
static inline void *ea_next(ea_cursor *cursor) {
    char *row = cursor->row;
    cursor->row = (char *)((uintptr_t)row + (uintptr_t)cursor->step);
    return row;
}

// Runs the rows from `first` up to `last`, without the GIL unless the work is small. Returns the
// first that is not done, or -1 with an error set.
static EA_UNUSED int64_t ea_walk(ea_run *run, ea_job job, const ea_stack *stack,
                                               const ea_array *arrays, int count, int64_t first,
                                               int64_t last, double work) {
    // Another thread may give an array a new shape, so the walk has its own copy of the old one.
    const size_t each = sizeof(ea_rows) + sizeof(ea_cursor) + 2 * stack->depth * sizeof(int64_t);
    ea_rows *rows = PyMem_Malloc(count * each);
    if (!rows) return PyErr_NoMemory(), -1;
    ea_cursor *at = (ea_cursor *)(rows + count);
    int64_t *copy = (int64_t *)(at + count);
    for (int i = 0; i < count; i++, copy += 2 * stack->depth) {
        rows[i] = ea_rows_of(&arrays[i]);
        for (int axis = 0; axis < rows[i].depth; axis++) {
            copy[axis] = rows[i].shape[axis];
            copy[stack->depth + axis] = rows[i].strides[axis];
        }
        rows[i].shape = copy;
        rows[i].strides = copy + stack->depth;
        Py_INCREF(arrays[i].object);
    }
    PyThreadState *thread = ea_release_gil(work * (double)(last - first), NULL, 0);
    const int64_t reached = ea_stack_walk(stack, rows, at, count, first, last, run, &job);
    ea_retake_gil(thread, NULL, 0);
    for (int i = 0; i < count; i++) Py_DECREF(arrays[i].object);
    PyMem_Free(rows);
    return reached;
}

// The text of `format`, whose `%S` is a row's number, or with several axes its index.
static EA_UNUSED PyObject *ea_in_row(const char *format, const ea_stack *stack,
                                                   int64_t row) {
    int64_t index[EA_MOST_AXES];
    ea_stack_index(stack, row, index);
    PyObject *shown = stack->depth == 1 ? PyLong_FromLongLong(row) : PyTuple_New(stack->depth);
    for (int axis = 0; shown && stack->depth > 1 && axis < stack->depth; axis++) {
        PyObject *number = PyLong_FromLongLong(index[axis]);
        if (!number || PyTuple_SetItem(shown, axis, number) < 0) Py_CLEAR(shown);
    }
    PyObject *text = shown ? PyUnicode_FromFormat(format, shown) : NULL;
    Py_XDECREF(shown);
    return text;
}

// loop(address, stack, arguments, first, last, record or None), for a call that Python has checked.
// Each argument is a number, or an array and the axes of its own stack.
static EA_UNUSED PyObject *ea_loop(ea_run *run, PyObject *given) {
    unsigned long long address;
    long long first, last;
    PyObject *axes, *args, *record, *result = NULL;
    if (!PyArg_ParseTuple(given, "KO!O!LLO", &address, &PyTuple_Type, &axes, &PyTuple_Type, &args,
                          &first, &last, &record)) {
        return NULL;
    }
    ea_stack stack;
    stack.depth = (int)ea_min(PyTuple_Size(axes), EA_MOST_AXES);
    for (int axis = 0; axis < stack.depth; axis++) {
        stack.shape[axis] = PyLong_AsLongLong(PyTuple_GetItem(axes, axis));
    }
    const Py_ssize_t arity = PyTuple_Size(args);
    ea_array *arrays = PyMem_Malloc(arity * (sizeof(ea_array) + sizeof(ea_scalar)));
    if (!arrays) return PyErr_NoMemory();
    ea_scalar *scalars = (ea_scalar *)(arrays + arity), *scalar = scalars;
    int count = 0;
    for (Py_ssize_t i = 0; i < arity && !PyErr_Occurred(); i++) {
        PyObject *arg = PyTuple_GetItem(args, i);
        ea_array *array = &arrays[count];
        if (PyFloat_Check(arg)) {
            scalar++->real = PyFloat_AsDouble(arg);
        } else if (PyLong_Check(arg)) {
            scalar++->integer = (int64_t)PyLong_AsUnsignedLongLongMask(arg);
        } else if (PyArg_ParseTuple(arg, "O!i", &PyArray_Type, &array->object, &array->depth)) {
            arrays[count++].data = PyArray_BYTES((PyArrayObject *)array->object);
        }
    }
    int64_t *words = record == Py_None ? NULL : PyLong_AsVoidPtr(record);
    if (!PyErr_Occurred()) {
        const ea_job job = {(ea_kernel)(uintptr_t)address, scalars, words};
        const int64_t reached = ea_walk(run, job, &stack, arrays, count, first, last, INFINITY);
        if (reached >= 0) result = PyLong_FromLongLong(reached);
    }
    PyMem_Free(arrays);
    return result;
}

// Defines the method `loop_<name>` of the extension, which runs `rows_<name>`.
#define EA_LOOP(name)                                                        \
    static PyObject *loop_##name(EA_UNUSED PyObject *self, PyObject *args) { \
        return ea_loop(rows_##name, args);                                   \
    }

#endif
