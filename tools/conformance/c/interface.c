// What the table cannot say. It is compiled both as C11 and as C++17, with every fixture's header.
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include "all.h"

#define CHECK(condition) ((condition) ? (void)0 : (void)printf("line %d failed\n", __LINE__))

static const float X[] = {1, -2, 3, -4};

static void* first_call(void* total) {
    CHECK(ea_spec_sum(X, 4, (float*)total, NULL) == EA_OK);
    return NULL;
}

static void loads_from_many_threads_at_once(void) {
    pthread_t threads[8];
    float totals[8];
    for (int i = 0; i < 8; ++i) CHECK(pthread_create(&threads[i], NULL, first_call, &totals[i]) == 0);
    for (int i = 0; i < 8; ++i) CHECK(pthread_join(threads[i], NULL) == 0 && totals[i] == -2);
}

static void needs_no_error_and_no_result(void) {
    float kept[4];
    CHECK(ea_spec_sum(X, 4, NULL, NULL) == EA_OK);
    CHECK(ea_spec_filter(X, 4, kept, 4, NULL, NULL) == EA_OK && kept[1] == 3);
    CHECK(ea_spec_filter(X, 4, kept, 3, NULL, NULL) == EA_ERROR_SIZE);
}

static void changes_only_what_it_reports(void) {
    ea_error error = {77, "before"};
    float kept[5] = {9, 9, 9, 9, 9};
    size_t used = 7;
    CHECK(ea_spec_filter(X, 4, kept, 3, &used, &error) == EA_ERROR_SIZE);
    CHECK(error.code == EA_ERROR_SIZE && used == 7 && kept[0] == 9);
    error.code = 77;
    CHECK(ea_spec_filter(X, 4, kept, 5, &used, &error) == EA_OK);
    CHECK(error.code == 77 && used == 2 && kept[3] == 0 && kept[4] == 9);
}

static void refuses_what_is_no_array(void) {
    ea_error error;
    float total = 9;
    CHECK(ea_spec_sum(NULL, 0, &total, &error) == EA_OK && total == 0);
    CHECK(ea_spec_sum(NULL, 3, &total, &error) == EA_ERROR_SIZE &&
          strcmp(error.message, "sum: `data` is null, but has 3 elements") == 0);
    CHECK(ea_spec_sum(X, (size_t)-1, &total, &error) == EA_ERROR_SIZE &&
          strcmp(error.message, "sum: `data` cannot have 18446744073709551615 elements") == 0);
    // Its size in bytes would wrap to 0.
    CHECK(ea_spec_filter(X, 4, &total, (size_t)1 << 62, NULL, NULL) == EA_ERROR_SIZE);
}

static void reads_an_input_that_its_buffer_would_clear(void) {
    float x[] = {1, -2, 3, -4};
    size_t used;
    CHECK(ea_spec_filter(x, 4, x, 4, &used, NULL) == EA_OK && used == 2);
    CHECK(x[0] == 1 && x[1] == 3 && x[2] == 0 && x[3] == 0);
    int32_t y[] = {1, 2, 3};
    CHECK(ea_overlaps_reversed(y, 3, y, 3, NULL, NULL) == EA_OK && y[0] == 3 && y[2] == 1);
    CHECK(ea_overlaps_drained(y, 3, y, 3, NULL, NULL) == EA_ERROR_OVERLAP && y[0] == 3);
}

static void gives_the_raw_functions(void) {
    const ea_spec_Ffi* const ffi = ea_spec_ffi(NULL);
    CHECK(ffi && ffi->sum(X, 3) == 2);
    const ea_structs_Ffi* const structs = ea_structs_ffi(NULL);
    CHECK(structs && structs->same_pointer(X) == X);
}

static void says_that_a_copy_has_no_memory(void) {
    static int32_t large[1 << 26];
    const struct rlimit none = {0, 0};
    ea_error error;
    CHECK(setrlimit(RLIMIT_AS, &none) == 0);
    CHECK(ea_overlaps_reversed(large, 1 << 26, large, 1 << 26, NULL, &error) == EA_ERROR_MEMORY &&
          strstr(error.message, "reversed: `x` overlaps a buffer"));
}

/** The compiler must see that a result is set whenever the call succeeds. */
static void leaves_no_result_unset(void) {
    const int32_t links[] = {1, 0};
    int32_t y[2];
    size_t used;
    const int code = ea_overlaps_chased(links, 2, y, 2, &used, NULL);
    CHECK(code == EA_OK && used == 2 && y[1] == 1);
}

int main(void) {
    loads_from_many_threads_at_once();
    needs_no_error_and_no_result();
    changes_only_what_it_reports();
    refuses_what_is_no_array();
    reads_an_input_that_its_buffer_would_clear();
    gives_the_raw_functions();
    leaves_no_result_unset();
    fputs("done", stdout);
    says_that_a_copy_has_no_memory();
    return 0;
}
