// Makes the folder in LD_LIBRARY_PATH one of the system loader's. It also puts <windows.h> first.
#include <windows.h>

__attribute__((constructor)) static void add_system_folder(void) {
    wchar_t given[MAX_PATH], whole[MAX_PATH];
    if (!GetEnvironmentVariableW(L"LD_LIBRARY_PATH", given, MAX_PATH)) return;
    GetFullPathNameW(given, MAX_PATH, whole, NULL);
    AddDllDirectory(whole);
}
