// Stacks of rows: their shape, the way through them, and whether two of them share memory.
// It is C99 and C++, and needs nothing of libc, of NumPy or of torch.
#ifndef EA_ROWS_H
#define EA_ROWS_H

#include <stdbool.h>
#include <stdint.h>

#define EA_MOST_AXES 64

// An array whose first `depth` axes are its stack, and whose others are those of a row.
typedef struct {
    char *data;
    int rank;
    int depth;
    const int64_t *shape;
    const int64_t *strides;
    // The bytes in a stride of 1, and in an element.
    int64_t unit;
    int64_t item;
} ea_rows;

// What the arrays' stacks broadcast to. It starts with a `depth` of 0, which is one row.
typedef struct {
    int depth;
    int64_t shape[EA_MOST_AXES];
} ea_stack;

// The elements in the axes from `first` on.
static inline int64_t ea_size_from(const ea_rows *array, int first) {
    int64_t size = 1;
    for (int axis = first; axis < array->rank; axis++) size *= array->shape[axis];
    return size;
}

// Whether the axes from `first` on are C-contiguous.
static inline bool ea_is_dense_from(const ea_rows *array, int first) {
    int64_t bytes = array->item;
    for (int axis = array->rank - 1; axis >= first; axis--) {
        if (array->shape[axis] != 1 && array->strides[axis] * array->unit != bytes) {
            return ea_size_from(array, 0) == 0;
        }
        bytes *= array->shape[axis];
    }
    return true;
}

// The plan's `stride` of an array that has a `@stride`, and so at least two axes in a row.
static inline int64_t ea_line_stride(const ea_rows *array) {
    const int64_t bytes = array->strides[array->depth] * array->unit;
    if (ea_is_dense_from(array, array->depth)) return ea_size_from(array, array->depth + 1);
    const bool is_lines = ea_is_dense_from(array, array->depth + 1) && bytes % array->item == 0;
    return is_lines ? bytes / array->item : -1;
}

// The length of a stack's axis, counted from its last, which is 1. NumPy pads a stack with ones.
static inline int64_t ea_axis_back(const int64_t *shape, int depth, int back) {
    return back <= depth ? shape[depth - back] : 1;
}

// The bytes from one row to the next along that axis: none where the array is broadcast.
static inline int64_t ea_step_back(const ea_rows *array, int back) {
    if (ea_axis_back(array->shape, array->depth, back) == 1) return 0;
    return array->strides[array->depth - back] * array->unit;
}

// Broadcasts the stack with that of an array. If they do not fit, it is left meaningless.
static inline bool ea_stack_join(ea_stack *stack, const ea_rows *array) {
    const int before = stack->depth;
    if (array->depth > EA_MOST_AXES) return false;
    if (array->depth > before) stack->depth = array->depth;
    for (int back = 1; back <= stack->depth; back++) {
        const int64_t ours = ea_axis_back(stack->shape, before, back);
        const int64_t theirs = ea_axis_back(array->shape, array->depth, back);
        if (ours != theirs && ours != 1 && theirs != 1) return false;
        stack->shape[stack->depth - back] = ours == 1 ? theirs : ours;
    }
    return true;
}

// How many rows it has, or -1 if that is no `int64_t`.
static inline int64_t ea_stack_size(const ea_stack *stack) {
    int64_t rows = 1;
    bool overflows = false;
    for (int axis = 0; axis < stack->depth; axis++) {
        if (stack->shape[axis] == 0) return 0;
        overflows |= __builtin_mul_overflow(rows, stack->shape[axis], &rows);
    }
    return overflows ? -1 : rows;
}

// Whether the array's stack is just this one, as that of a written array must be.
static inline bool ea_has_stack(const ea_rows *array, const ea_stack *stack) {
    if (array->depth != stack->depth) return false;
    for (int axis = 0; axis < stack->depth; axis++) {
        if (array->shape[axis] != stack->shape[axis]) return false;
    }
    return true;
}

// The index along each axis of a row of the stack, which are numbered in C's order.
static inline void ea_stack_index(const ea_stack *stack, int64_t row, int64_t *index) {
    for (int axis = stack->depth - 1; axis >= 0; axis--) {
        index[axis] = row % stack->shape[axis];
        row /= stack->shape[axis];
    }
}

// Where an array's next row is, and the bytes from that one to the one after.
typedef struct {
    char *row;
    int64_t step;
} ea_cursor;

// Calls a kernel on `count` rows, with a cursor for each array. Returns how many had no fault.
typedef int64_t ea_run(void *context, const ea_cursor *at, int64_t count);

// Gives `run` the rows from `first` up to `last`, in order, and as many at a time as lie evenly.
// `at` is room for `count` cursors. Returns the row that had a fault, or else `last`.
static inline int64_t ea_stack_walk(const ea_stack *stack, const ea_rows *arrays, ea_cursor *at,
                                    int count, int64_t first, int64_t last, ea_run *run,
                                    void *context) {
    if (first >= last) return last;
    // The last `merged` axes are walked as one, of `length` rows.
    int merged = 0;
    int64_t length = 1;
    for (; merged < stack->depth; merged++) {
        const int64_t axis = stack->shape[stack->depth - 1 - merged];
        bool is_even = true;
        for (int i = 0; i < count && axis > 1; i++) {
            const int64_t step = ea_step_back(&arrays[i], merged + 1);
            if (length == 1) at[i].step = step;
            is_even &= step == at[i].step * length;
        }
        if (!is_even) break;
        length *= axis;
    }
    for (int i = 0; i < count && length == 1; i++) at[i].step = 0;

    int64_t index[EA_MOST_AXES];
    ea_stack_index(stack, first, index);
    for (int64_t row = first, within = first % length; row < last; within = 0) {
        for (int i = 0; i < count; i++) {
            int64_t offset = within * at[i].step;
            for (int back = merged + 1; back <= arrays[i].depth; back++) {
                offset += index[stack->depth - back] * ea_step_back(&arrays[i], back);
            }
            at[i].row = (char *)((uintptr_t)arrays[i].data + (uintptr_t)offset);
        }
        const int64_t wanted = length - within < last - row ? length - within : last - row;
        const int64_t done = run(context, at, wanted);
        row += done;
        if (done < wanted) return row;
        for (int axis = stack->depth - merged - 1; axis >= 0; axis--) {
            if (++index[axis] < stack->shape[axis]) break;
            index[axis] = 0;
        }
    }
    return last;
}

// Two arrays share a byte if multiples of their strides add up to the distance between them. This
// is such a sum: `base`, and each `step` from 0 to `most` times. The steps are positive, and fall.
typedef struct {
    int count;
    int64_t base;
    // What the terms add up to at most, and how many more multiples may be tried.
    int64_t reach;
    int64_t effort;
    struct {
        int64_t step, most;
    } terms[2 * EA_MOST_AXES];
} ea_sum;

static inline void ea_sum_start(ea_sum *sum, int64_t base) {
    sum->count = 0;
    sum->base = base;
    sum->reach = 0;
    sum->effort = 1 << 22;
}

// Adds `step`, from `least` to `most` times. An array has fewer than 64 axes longer than 1.
static inline void ea_sum_add(ea_sum *sum, int64_t step, int64_t least, int64_t most) {
    sum->base += step * (step < 0 ? most : least);
    if (step == 0 || least == most) return;
    if (step < 0) step = -step;
    sum->reach += step * (most - least);
    int place = 0;
    while (place < sum->count && sum->terms[place].step > step) place++;
    if (place == sum->count || sum->terms[place].step != step) {
        for (int i = sum->count++; i > place; i--) sum->terms[i] = sum->terms[i - 1];
        sum->terms[place].step = step;
        sum->terms[place].most = 0;
    }
    sum->terms[place].most += most - least;
}

// Whether the terms from `term` on, which add up to `reach` at most, can make `low` to `high`.
// Once the effort is spent, the answer is the safe one.
static inline bool ea_sum_search(ea_sum *sum, int term, int64_t reach, int64_t low, int64_t high) {
    if (high < 0 || low > reach) return false;
    if (low <= 0 || high >= reach) return true;
    const int64_t step = sum->terms[term].step, most = sum->terms[term].most;
    const int64_t rest = reach - step * most;
    int64_t times = low > rest ? (low - rest + step - 1) / step : 0;
    for (; times <= most && times * step <= high; times++) {
        if (--sum->effort < 0) return true;
        if (ea_sum_search(sum, term + 1, rest, low - times * step, high - times * step)) return true;
    }
    return false;
}

// Whether a run of `bytes` at the sum can meet one of `other` bytes at 0.
static inline bool ea_sum_meets(ea_sum *sum, int64_t bytes, int64_t other) {
    const int64_t low = 1 - bytes - sum->base, high = other - 1 - sum->base;
    // Interleaved arrays miss each other by a remainder, which no search is needed to see.
    int64_t divisor = 0;
    for (int i = 0; i < sum->count; i++) {
        for (int64_t step = sum->terms[i].step, rest; step != 0; divisor = step, step = rest) {
            rest = divisor % step;
        }
    }
    if (divisor > 0 && high >= 0 && high / divisor * divisor < low) return false;
    return ea_sum_search(sum, 0, sum->reach, low, high);
}

// An array as runs of contiguous bytes, which lie along its first `axes`.
typedef struct {
    int axes;
    int64_t bytes;
} ea_runs;

// Stands for the whole of each row, in place of a number of its elements.
#define EA_WHOLE_ROW INT64_MAX

// Only the first `length` elements of a contiguous row count. Any other row counts whole.
static inline ea_runs ea_runs_of(const ea_rows *array, int64_t length) {
    ea_runs runs = {array->depth, 0};
    while (!ea_is_dense_from(array, runs.axes)) runs.axes++;
    const int64_t size = ea_size_from(array, 0) > 0 ? ea_size_from(array, runs.axes) : 0;
    runs.bytes = (runs.axes == array->depth && length < size ? length : size) * array->item;
    return runs;
}

// Whether two arrays share a byte, in those many elements of each row.
static inline bool ea_rows_overlap(const ea_rows *a, int64_t a_length, const ea_rows *b,
                                   int64_t b_length) {
    const ea_runs ours = ea_runs_of(a, a_length), theirs = ea_runs_of(b, b_length);
    if (ours.bytes <= 0 || theirs.bytes <= 0) return false;
    ea_sum sum;
    ea_sum_start(&sum, (int64_t)((uintptr_t)a->data - (uintptr_t)b->data));
    for (int axis = 0; axis < ours.axes; axis++) {
        ea_sum_add(&sum, a->strides[axis] * a->unit, 0, a->shape[axis] - 1);
    }
    for (int axis = 0; axis < theirs.axes; axis++) {
        ea_sum_add(&sum, -b->strides[axis] * b->unit, 0, b->shape[axis] - 1);
    }
    return ea_sum_meets(&sum, ours.bytes, theirs.bytes);
}

// Whether two elements of an array share a byte.
static inline bool ea_overlaps_itself(const ea_rows *array) {
    if (ea_is_dense_from(array, 0)) return false;
    const ea_runs runs = ea_runs_of(array, EA_WHOLE_ROW);
    // Two runs differ first along some axis, and by anything along those after it.
    for (int first = 0; first < runs.axes; first++) {
        if (array->shape[first] == 1) continue;
        ea_sum sum;
        ea_sum_start(&sum, 0);
        for (int axis = first; axis < runs.axes; axis++) {
            const int64_t most = array->shape[axis] - 1;
            ea_sum_add(&sum, array->strides[axis] * array->unit, axis == first ? 1 : -most, most);
        }
        if (ea_sum_meets(&sum, runs.bytes, runs.bytes)) return true;
    }
    return false;
}

// The plan's "same": each row starts where the other array's does, and meets no other row.
static inline bool ea_same_rows(const ea_rows *a, const ea_rows *b) {
    if (a->data != b->data) return false;
    for (int back = 1; back <= a->depth || back <= b->depth; back++) {
        if (ea_step_back(a, back) != ea_step_back(b, back)) return false;
    }
    if (!ea_is_dense_from(a, a->depth) || !ea_is_dense_from(b, b->depth)) {
        if (a->rank - a->depth != b->rank - b->depth) return false;
        for (int i = a->depth, j = b->depth; i < a->rank; i++, j++) {
            if (a->shape[i] != b->shape[j]) return false;
            if (a->shape[i] > 1 && a->strides[i] * a->unit != b->strides[j] * b->unit) return false;
        }
    }
    return !ea_overlaps_itself(a) && !ea_overlaps_itself(b);
}

// How a thread rounds, and whether it flushes denormals. A worker sets its caller's, and afterwards
// its own again.
static inline uint64_t ea_float_mode(void) {
#if defined(__x86_64__)
    uint32_t mode;
    __asm__ volatile("stmxcsr %0" : "=m"(mode));
#else
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
#endif
    return mode;
}

static inline void ea_set_float_mode(uint64_t mode) {
#if defined(__x86_64__)
    const uint32_t narrow = (uint32_t)mode;
    __asm__ volatile("ldmxcsr %0" : : "m"(narrow) : "memory");
#else
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
#endif
}

#endif
