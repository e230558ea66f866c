/* What a C runtime would give a DLL, which is linked with none. It follows cpu.c and any stack.c. */

int __ea_entry(void *self, unsigned reason, void *ending) {
    enum { DETACH = 0, ATTACH = 1 };
    (void)self, (void)ending;
    if (reason == ATTACH) choose();
#if defined(EA_STACK_DEEPER)
    if (reason == DETACH) unload();
#endif
    return 1;
}

__declspec(dllimport) void *__acrt_iob_func(unsigned number);
__declspec(dllimport) int __stdio_common_vfprintf(
    word options, void *file, const char *format, void *locale, __builtin_va_list values);

/* Windows has it only in a header. */
int printf(const char *format, ...) {
    __builtin_va_list values;
    __builtin_va_start(values, format);
    const int size = __stdio_common_vfprintf(0, __acrt_iob_func(1), format, 0, values);
    __builtin_va_end(values);
    return size;
}
