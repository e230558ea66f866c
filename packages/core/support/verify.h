/* What the generated half of the `verify` harness tells the fixed half. */
#ifndef EA_VERIFY_H
#define EA_VERIFY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef void (*any_function)(void);

/* One number in an element. An element that is no struct has just one. */
struct field {
  size_t offset;
  size_t size;
  enum { INTEGER, FLOATING, BOOLEAN } kind;
};

struct array {
  /* A FILLED out is one that the kernel is said to write all of. */
  enum { INPUT, IN_PLACE, OUT, FILLED } role;
  size_t element_size;
  size_t field_count;
  const struct field *fields;
};

enum callee { EXPORT, TWIN, TWIN_BEYOND_LIMITS };

struct subject {
  const char *symbol;
  /* NULL if it has no twin. */
  const char *twin_symbol;
  /* `record` is NULL for a call of the export itself. */
  void (*invoke)(any_function function, void *const *arrays, const int64_t *scalars,
                 int64_t *record);
  size_t array_count;
  const struct array *arrays;
  size_t scalar_count;
  size_t call_count;
  /* A row for each call: the length of each array, the value of each scalar, and the callee. */
  const int64_t *calls;
  /* How many kinds of contents to try, in the order of `enum contents`. */
  int contents_count;
};

extern const struct subject subjects[];
extern const size_t subject_count;

/* Places in a twin's record. */
extern const size_t record_fault, record_lengths;
extern const int64_t recursion_fault;

/* The library's symbol that must hold `fingerprint`, unless that is NULL. */
extern const char *const fingerprint_symbol;
extern const char *const fingerprint;

#endif
