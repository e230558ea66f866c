// Calls the twins of generated kernels, and prints how each call ended: its fault and the place of
// the array at fault, or "slow". A line of input is a kernel's number, a seed, its nine integers and
// the lengths of its arrays. The memory is always there: only the guards hold a call to the lengths.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <inttypes.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

enum { INTEGERS = 9, ARRAYS = 14, RECORD = 5, LONGEST = 1 << 17, DRAWN = 80, MICROSECONDS = 2000 };

typedef struct {
    int32_t key;
    uint8_t small;
    bool on;
    int64_t wide;
} Cell;

typedef void Twin(int32_t, int32_t, int64_t, uint32_t, uint64_t, int16_t, uint16_t, int8_t, uint8_t,
                  bool, float, double, void *, void *, void *, void *, void *, void *, void *,
                  void *, void *, void *, void *, void *, void *, void *, int64_t *);

static const size_t BYTES[ARRAYS] = {4, 8, 4, 8, 2, 2, 1, 1, 4, 1, 4, 4, 4, sizeof(Cell)};
enum { FLOATS = 8, BOOLS = 9, FIRST_OUTPUT = 10, CELLS = 13 };
static Cell memory[ARRAYS][LONGEST];
static sigjmp_buf timeout;

static void give_up(int signal) {
    siglongjmp(timeout, signal);
}

/* A small number or, once in `rarely`, one near an end of a type with so many bytes. */
static int64_t draw(size_t bytes, long rarely) {
    if (random() % rarely > 0) return random() % 10;
    uint64_t end = random() % 2 ? (uint64_t)1 << (8 * bytes - 1) : 0;
    return (int64_t)(end + (uint64_t)(random() % 12 - 9));
}

static void fill(long rarely) {
    for (size_t at = 0; at < DRAWN; at++) {
        for (int array = 0; array < CELLS; array++) {
            int64_t value = array == BOOLS ? random() % 2 : draw(BYTES[array], rarely);
            memcpy((char *)memory[array] + at * BYTES[array], &value, BYTES[array]);
        }
        ((float *)memory[FLOATS])[at] = (float)draw(4, rarely);
        memory[CELLS][at] = (Cell){draw(4, rarely), draw(1, rarely), random() % 2, draw(8, rarely)};
    }
}

static void set_timer(long microseconds) {
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = microseconds}, NULL);
}

static void call(Twin *twin, const int64_t *v, int64_t *record) {
    static const long RARELY[] = {2, 8, 40, 1000};
    fill(RARELY[random() % 4]);
    void *p[ARRAYS];
    for (int array = 0; array < ARRAYS; array++) p[array] = memory[array];
    // What is stored to the first output then shows in the first input.
    if (random() % 4 == 0) p[FIRST_OUTPUT] = p[0];
    bool flag = random() % 2;
    float x = (float)draw(4, 4);
    if (sigsetjmp(timeout, 1)) {
        puts("slow");
        return;
    }
    set_timer(MICROSECONDS);
    twin(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8], flag, x, -x, p[0], p[1], p[2], p[3],
         p[4], p[5], p[6], p[7], p[8], p[9], p[10], p[11], p[12], p[13], record);
    set_timer(0);
    printf("%" PRId64 " %" PRId64 "\n", record[0], record[2] - RECORD);
}

int main(int argc, char **argv) {
    void *library = argc == 3 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (!library || !freopen(argv[2], "r", stdin)) return 2;
    signal(SIGALRM, give_up);
    for (unsigned kernel, seed; scanf("%u %u", &kernel, &seed) == 2;) {
        int64_t integers[INTEGERS], record[RECORD + ARRAYS] = {0};
        for (int at = 0; at < INTEGERS + ARRAYS; at++) {
            int64_t *into = at < INTEGERS ? &integers[at] : &record[RECORD + at - INTEGERS];
            if (scanf("%" SCNd64, into) != 1) return 2;
        }
        char symbol[32];
        snprintf(symbol, sizeof symbol, "__ea_twin_k%u", kernel);
        Twin *twin = (Twin *)dlsym(library, symbol);
        if (!twin) return 2;
        srandom(seed);
        call(twin, integers, record);
    }
}
