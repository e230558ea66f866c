/*
 * Calls a library's exports on buffers that lie against unreadable memory.
 *
 * Usage: harness <library> <seconds for one call>
 *
 * A child process makes all the calls of one export, with one kind of contents and the buffers at
 * one side, and stops at the first that fails. Each failure is a line on the standard output:
 *
 *     <subject> <contents> <call> <kind> <array> <1 if it wrote>
 *
 * Then comes the number of calls that a guard stopped, which are no failures:
 *
 *     <subject> stopped <calls>
 */
#define _GNU_SOURCE
#include "verify.h"

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum contents { ZEROS, ONES, MINUS_ONES, MIXED, EXTREME };
enum side { AT_END, AT_START };

/* Wide, so that even an index that is far off lands in the guard of its own array. */
#define GUARD ((size_t)1 << 28)
#define SETUP_FAILED 3

/* Readable memory between two guards. It holds the longest buffer of one array. */
struct window {
  char *start;
  size_t size;
};

/* Shared with the child, which may not live to report. */
static volatile struct outcome {
  size_t call;
  const char *kind;
  size_t array;
  bool wrote;
  char *address;
} *outcome;

/* Shared too: for each call, whether a guard has stopped it. */
static volatile bool *stopped;

/* The export and its twin, by `enum callee`. */
static any_function functions[3];

static struct window *windows;
static size_t window_count;
static size_t page;
/* A fault between these addresses means that the stack ran out. */
static uintptr_t stack_low, stack_high;

static _Noreturn void give_up(const char *what, const char *why) {
  fprintf(stderr, "%s: %s\n", what, why);
  _exit(SETUP_FAILED);
}

static void *checked(void *memory) {
  if (memory == NULL || memory == MAP_FAILED) give_up("no memory", strerror(errno));
  return memory;
}

static void protect(void *start, size_t size, int access) {
  if (mprotect(start, size, access) != 0) give_up("mprotect", strerror(errno));
}

static void store_field(char *place, const struct field *field, int64_t value) {
  static const uint16_t halves[] = {0xbc00, 0, 0x3c00}; /* -1, 0 and 1 as f16 */
  const int64_t integer = field->kind == BOOLEAN ? value > 0 : value;
  const float single = (float)value;
  const double twice = (double)value;
  const void *source = &integer; /* Both of Eä's architectures are little-endian. */
  if (field->kind == FLOATING) {
    if (field->size == 2) source = &halves[1 + (value > 0) - (value < 0)];
    else source = field->size == 4 ? (const void *)&single : (const void *)&twice;
  }
  memcpy(place, source, field->size);
}

/* Half are small, so that a kernel gets past its first index. The rest are at or near the ends. */
static int64_t extreme(const struct field *field, uint32_t random) {
  const int bits = field->kind == INTEGER ? 8 * (int)field->size : 32;
  const int64_t most = (int64_t)((UINT64_C(1) << (bits - 1)) - 1);
  const int64_t values[] = {0, 1, 2, 3, most, -most - 1, most / 2, most / 20000};
  return values[random >> 29];
}

static void fill(char *start, size_t length, const struct array *array, enum contents contents) {
  uint32_t state = 1;
  for (size_t index = 0; index < length; index++) {
    for (size_t each = 0; each < array->field_count; each++) {
      state = state * 1664525u + 1013904223u;
      const struct field *field = &array->fields[each];
      const int64_t values[] = {0, 1, -1, (int)(state >> 24) - 128, extreme(field, state)};
      store_field(start + index * array->element_size + field->offset, field, values[contents]);
    }
  }
}

/* A fault is taken for a read, and the page is made readable. If it comes again, it was a write. */
static void on_fault(int number, siginfo_t *info, void *context) {
  (void)number, (void)context;
  char *address = info->si_addr;
  if (outcome->kind != NULL) {
    outcome->wrote = address == outcome->address;
    _exit(0);
  }
  for (size_t each = 0; each < window_count; each++) {
    char *start = windows[each].start, *end = start + windows[each].size;
    if (address < start - GUARD || address >= end + GUARD) continue;
    outcome->kind = address < start ? "before" : address >= end ? "past" : "input";
    outcome->array = each;
    outcome->address = address;
    protect(address - (uintptr_t)address % page, page, PROT_READ);
    return;
  }
  const bool on_stack = (uintptr_t)address >= stack_low && (uintptr_t)address < stack_high;
  outcome->kind = on_stack ? "stack" : "crash";
  _exit(0);
}

static void catch_faults(void) {
  struct rlimit limit = {0, 0};
  getrlimit(RLIMIT_STACK, &limit);
  stack_high = (uintptr_t)&limit;
  stack_low = stack_high - (limit.rlim_cur < GUARD ? limit.rlim_cur : GUARD) - ((size_t)1 << 20);

  /* On a stack of its own, since the fault may be that the stack ran out. */
  const size_t size = (size_t)1 << 18;
  const stack_t stack = {.ss_sp = checked(malloc(size)), .ss_size = size};
  const struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  if (sigaltstack(&stack, NULL) != 0 || sigaction(SIGSEGV, &action, NULL) != 0) {
    give_up("sigaction", strerror(errno));
  }
}

static const int64_t *row_of(const struct subject *subject, size_t call) {
  return subject->calls + call * (subject->array_count + subject->scalar_count + 1);
}

static enum callee callee_of(const struct subject *subject, const int64_t *row) {
  return (enum callee)row[subject->array_count + subject->scalar_count];
}

static char *place(size_t array, size_t bytes, enum side side) {
  return windows[array].start + (side == AT_END ? windows[array].size - bytes : 0);
}

static void open_windows(const struct subject *subject, enum contents contents, enum side side) {
  windows = checked(calloc(subject->array_count + 1, sizeof *windows));
  for (size_t each = 0; each < subject->array_count; each++) {
    const struct array *array = &subject->arrays[each];
    size_t longest = 0;
    for (size_t call = 0; call < subject->call_count; call++) {
      const size_t length = (size_t)row_of(subject, call)[each];
      if (length > longest) longest = length;
    }
    const size_t bytes = longest * array->element_size, size = (bytes / page + 1) * page;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    char *start = (char *)checked(mmap(NULL, size + 2 * GUARD, PROT_NONE, flags, -1, 0)) + GUARD;
    windows[window_count++] = (struct window){start, size};
    protect(start, size, PROT_READ | PROT_WRITE);
    if (array->role != INPUT) continue;
    fill(place(each, bytes, side), longest, array, contents);
    protect(start, size, PROT_READ);
  }
}

/* Makes one call, with each byte of the FILLED outs set to `old`. False if a guard stops it. */
static bool make_call(const struct subject *subject, const int64_t *row, void *const *buffers,
                      enum contents contents, int old) {
  int64_t record[record_lengths + subject->array_count];
  memset(record, 0, sizeof record);
  memcpy(record + record_lengths, row, subject->array_count * sizeof *row);
  for (size_t each = 0; each < subject->array_count; each++) {
    const struct array *array = &subject->arrays[each];
    const size_t length = (size_t)row[each];
    if (array->role == IN_PLACE) fill(buffers[each], length, array, contents);
    if (array->role == OUT) memset(buffers[each], 0, length * array->element_size);
    if (array->role == FILLED) memset(buffers[each], old, length * array->element_size);
  }
  const enum callee callee = callee_of(subject, row);
  subject->invoke(functions[callee], buffers, row + subject->array_count,
                  callee == EXPORT ? NULL : record);
  /* Each such call is slow, and the next would say nothing new. */
  if (record[record_fault] == recursion_fault) outcome->kind = "recursion";
  if (outcome->kind != NULL) _exit(0);
  return record[record_fault] == 0;
}

static _Noreturn void run_calls(const struct subject *subject, enum contents contents,
                                enum side side, double seconds) {
  if (freopen("/dev/null", "w", stdout) == NULL) give_up("/dev/null", strerror(errno));
  open_windows(subject, contents, side);
  catch_faults();
  void **buffers = checked(calloc(subject->array_count + 1, sizeof *buffers));
  /* Processor time, so that a busy machine does not fail a sound kernel. */
  const long micro = (long)(seconds * 1e6) + 1;
  const struct itimerval limit = {.it_value = {micro / 1000000, micro % 1000000}};

  for (size_t call = 0; call < subject->call_count; call++) {
    const int64_t *row = row_of(subject, call);
    outcome->call = call;
    for (size_t each = 0; each < subject->array_count; each++) {
      buffers[each] = place(each, (size_t)row[each] * subject->arrays[each].element_size, side);
    }
    setitimer(ITIMER_PROF, &limit, NULL);
    const bool finished = make_call(subject, row, buffers, contents, 0);
    if (!finished) stopped[call] = true;
    if (!finished || callee_of(subject, row) == TWIN_BEYOND_LIMITS) continue;

    /* What a FILLED out held before the call must not show after it. */
    for (size_t each = 0; each < subject->array_count; each++) {
      if (subject->arrays[each].role != FILLED) continue;
      const size_t bytes = (size_t)row[each] * subject->arrays[each].element_size;
      void *first = memcpy(checked(malloc(bytes + 1)), buffers[each], bytes);
      setitimer(ITIMER_PROF, &limit, NULL);
      make_call(subject, row, buffers, contents, 0xff);
      if (memcmp(first, buffers[each], bytes) != 0) {
        outcome->kind = "unwritten";
        outcome->array = each;
        _exit(0);
      }
      free(first);
    }
  }
  _exit(0);
}

static const char *kind_of_ending(int status) {
  if (WIFEXITED(status)) return NULL;
  switch (WTERMSIG(status)) {
    case SIGPROF: return "time";
    case SIGFPE: return "division";
    case SIGILL: return "instruction";
    default: return "crash";
  }
}

static void try_subject(size_t index, int contents, int side, double seconds) {
  *outcome = (struct outcome){0};
  fflush(stdout);
  const pid_t child = fork();
  if (child < 0) give_up("fork", strerror(errno));
  if (child == 0) run_calls(&subjects[index], contents, side, seconds);

  int status;
  if (waitpid(child, &status, 0) < 0) give_up("waitpid", strerror(errno));
  if (WIFEXITED(status) && WEXITSTATUS(status) != 0) _exit(SETUP_FAILED);
  if (outcome->kind == NULL) outcome->kind = kind_of_ending(status);
  if (outcome->kind == NULL) return;
  printf("%zu %d %zu %s %zu %d\n", index, contents, outcome->call, outcome->kind, outcome->array,
         outcome->wrote);
}

static any_function find(void *library, const char *name) {
  any_function function;
  void *symbol = dlsym(library, name);
  if (symbol == NULL) give_up("the library lacks an export", name);
  memcpy(&function, &symbol, sizeof function);
  return function;
}

int main(int argc, char **argv) {
  if (argc != 3) give_up("usage", "harness <library> <seconds>");
  void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
  if (library == NULL) give_up("the library does not load", dlerror());
  const char *found = dlsym(library, fingerprint_symbol);
  if (fingerprint != NULL && (found == NULL || strcmp(found, fingerprint) != 0)) {
    give_up("the library is stale", "it was not built with this metadata; compile it again");
  }
  // Calls that this CPU cannot run would be blamed on the kernel.
  const char *(*cpu_error)(void);
  *(void **)&cpu_error = dlsym(library, "__ea_cpu_error");
  if (cpu_error != NULL && cpu_error() != NULL) give_up("the library cannot be used", cpu_error());
  page = (size_t)sysconf(_SC_PAGESIZE);
  const int flags = MAP_SHARED | MAP_ANONYMOUS;
  outcome = checked(mmap(NULL, sizeof *outcome, PROT_READ | PROT_WRITE, flags, -1, 0));
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});

  for (size_t index = 0; index < subject_count; index++) {
    const struct subject *subject = &subjects[index];
    functions[EXPORT] = find(library, subject->symbol);
    if (subject->twin_symbol != NULL) {
      functions[TWIN] = functions[TWIN_BEYOND_LIMITS] = find(library, subject->twin_symbol);
    }
    stopped = checked(mmap(NULL, subject->call_count, PROT_READ | PROT_WRITE, flags, -1, 0));
    for (int contents = 0; contents < subject->contents_count; contents++) {
      try_subject(index, contents, AT_END, atof(argv[2]));
      /* Waiting for the same endless call again would say nothing new. */
      if (outcome->kind != NULL && strcmp(outcome->kind, "time") == 0) continue;
      try_subject(index, contents, AT_START, atof(argv[2]));
    }
    size_t count = 0;
    for (size_t call = 0; call < subject->call_count; call++) count += stopped[call];
    printf("%zu stopped %zu\n", index, count);
    munmap((void *)stopped, subject->call_count);
  }
  return 0;
}
