/*
 * Makes the calls that a file describes, on memory from that file, and writes that memory back.
 *
 * Usage: replay <library> <seconds for one call> <file> <callee>
 *
 * The file starts with 64-bit words: the number of calls, the number of blocks in each, and then
 * where each block of each call starts.
 */
#define _GNU_SOURCE
#include "replay.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (argc != 5) return EXIT_FAILURE;
  const struct callee *callee = &callees[atoi(argv[4])];
  void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
  const int file = open(argv[3], O_RDWR);
  if (library == NULL || file < 0 || freopen("/dev/null", "w", stdout) == NULL) return EXIT_FAILURE;

  any_function function;
  *(void **)&function = dlsym(library, callee->symbol);
  const size_t size = (size_t)lseek(file, 0, SEEK_END);
  char *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
  if (function == NULL || memory == MAP_FAILED) return EXIT_FAILURE;
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});

  const long micro = (long)(atof(argv[2]) * 1e6) + 1;
  const struct itimerval limit = {.it_value = {micro / 1000000, micro % 1000000}};
  const uint64_t *word = (const uint64_t *)memory;
  const uint64_t calls = *word++, count = *word++;
  for (uint64_t call = 0; call < calls; call++) {
    void *blocks[count];
    for (uint64_t each = 0; each < count; each++) blocks[each] = memory + *word++;
    setitimer(ITIMER_PROF, &limit, NULL);
    callee->invoke(function, blocks);
  }
  setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
  return pwrite(file, memory, size, 0) == (ssize_t)size ? EXIT_SUCCESS : EXIT_FAILURE;
}
