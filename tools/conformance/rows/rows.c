// Holds ea_rows.h to a list of every byte and every row, on random layouts. Prints how often each
// answer was yes, and exits with 1 at the first that is wrong.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ea_rows.h"

#define REQUIRE(condition) \
    if (!(condition)) fprintf(stderr, "line %d, in case %d\n", __LINE__, attempt), exit(1)

enum { BYTES = 4096, MOST_RANK = 4 };

static char memory[BYTES];
static int attempt;

typedef struct {
    ea_rows rows;
    int64_t shape[MOST_RANK], strides[MOST_RANK];
} layout;

static int below(int bound) { return rand() % bound; }

static void draw(layout *own) {
    const int rank = below(MOST_RANK + 1), item = 1 << below(3), unit = below(2) ? item : 1;
    own->rows = (ea_rows){memory + BYTES / 2 + below(40), rank, below(rank + 1), own->shape,
                          own->strides, unit, item};
    const int is_dense = below(3);
    int64_t dense = item / unit;
    for (int axis = rank - 1; axis >= 0; axis--) {
        own->shape[axis] = below(30) ? 1 + below(3) : 0;
        const int stays = below(4) == 0 || (is_dense && axis >= own->rows.depth);
        own->strides[axis] = stays ? dense : below(61) - 30;
        dense *= own->shape[axis];
    }
}

// Counts each byte of the first `length` elements of each row. Returns whether any was met twice.
static int mark(const ea_rows *array, int64_t length, char *marks) {
    int twice = 0;
    memset(marks, 0, BYTES);
    for (int64_t element = 0; element < ea_size_from(array, 0); element++) {
        if (element % ea_size_from(array, array->depth) >= length) continue;
        int64_t at = array->data - memory, rest = element;
        for (int axis = array->rank - 1; axis >= 0; rest /= array->shape[axis--]) {
            at += rest % array->shape[axis] * array->strides[axis] * array->unit;
        }
        for (int byte = 0; byte < array->item; byte++) {
            twice |= marks[at + byte];
            marks[at + byte] = 1;
        }
    }
    return twice;
}

typedef struct {
    const ea_stack *stack;
    const ea_rows *arrays;
    int64_t next, faulty;
} walker;

static int64_t visit(void *context, const ea_cursor *at, int64_t count) {
    walker *walk = context;
    for (int64_t row = 0; row < count; row++, walk->next++) {
        if (walk->next == walk->faulty) return row;
        for (int i = 0; i < 2; i++) {
            const ea_rows *array = &walk->arrays[i];
            int64_t offset = 0, rest = walk->next;
            for (int axis = walk->stack->depth - 1, own = array->depth - 1; own >= 0; axis--, own--) {
                const int64_t index = array->shape[own] == 1 ? 0 : rest % walk->stack->shape[axis];
                offset += index * array->strides[own] * array->unit;
                rest /= walk->stack->shape[axis];
            }
            REQUIRE(at[i].row + row * at[i].step == array->data + offset);
        }
    }
    return count;
}

int main(int count, char **args) {
    int overlaps = 0, selves = 0, walks = 0;
    srand(count > 1 ? (unsigned)atoi(args[1]) : 0);
    for (attempt = 0; attempt < 100000; attempt++) {
        layout a, b;
        char ours[BYTES], theirs[BYTES];
        draw(&a), draw(&b);
        const int self = mark(&a.rows, EA_WHOLE_ROW, ours);
        REQUIRE(ea_overlaps_itself(&a.rows) == self);

        const int64_t length = ea_is_dense_from(&b.rows, b.rows.depth) ? below(9) : EA_WHOLE_ROW;
        mark(&b.rows, length, theirs);
        int shared = 0;
        for (int byte = 0; byte < BYTES; byte++) shared |= ours[byte] & theirs[byte];
        REQUIRE(ea_rows_overlap(&a.rows, EA_WHOLE_ROW, &b.rows, length) == shared);
        overlaps += shared, selves += self;

        ea_stack stack = {0};
        const ea_rows arrays[] = {a.rows, b.rows};
        if (!ea_stack_join(&stack, &a.rows) || !ea_stack_join(&stack, &b.rows)) continue;
        const int last = below((int)ea_stack_size(&stack) + 1), first = below(last + 1);
        walker walk = {&stack, arrays, first, first + below(2 * (last - first) + 1)};
        ea_cursor at[2];
        const int64_t reached = ea_stack_walk(&stack, arrays, at, 2, first, last, visit, &walk);
        REQUIRE(reached == walk.next && reached == (walk.faulty < last ? walk.faulty : last));
        walks += reached > first + 1;
    }
    printf("%d %d %d\n", overlaps, selves, walks);
}
