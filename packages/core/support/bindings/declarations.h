#ifdef _WIN32
// Declared as <windows.h> declares them, which would bring in thousands of macros.
#include <stdarg.h>
#include <stddef.h>
#ifdef NO_STRICT
#define EA_DLL void*
#else
struct HINSTANCE__;
#define EA_DLL struct HINSTANCE__*
#endif
#ifdef __cplusplus
extern "C" {
#endif
__declspec(dllimport) unsigned long FormatMessageW(
    unsigned long, const void*, unsigned long, unsigned long, wchar_t*, unsigned long, va_list*);
__declspec(dllimport) int FreeLibrary(EA_DLL);
__declspec(dllimport) unsigned long GetEnvironmentVariableW(
    const wchar_t*, wchar_t*, unsigned long);
__declspec(dllimport) unsigned long GetFileAttributesW(const wchar_t*);
__declspec(dllimport) unsigned long GetFullPathNameW(
    const wchar_t*, unsigned long, wchar_t*, wchar_t**);
__declspec(dllimport) unsigned long GetLastError(void);
__declspec(dllimport) unsigned long GetModuleFileNameW(EA_DLL, wchar_t*, unsigned long);
__declspec(dllimport) int GetModuleHandleExW(unsigned long, const wchar_t*, EA_DLL*);
__declspec(dllimport) long long (*GetProcAddress(EA_DLL, const char*))(void);
__declspec(dllimport) EA_DLL LoadLibraryExW(const wchar_t*, void*, unsigned long);
__declspec(dllimport) int MultiByteToWideChar(
    unsigned, unsigned long, const char*, int, wchar_t*, int);
__declspec(dllimport) int SetThreadErrorMode(unsigned long, unsigned long*);
__declspec(dllimport) int WideCharToMultiByte(
    unsigned, unsigned long, const wchar_t*, int, char*, int, const char*, int*);
#ifdef __cplusplus
}
#endif
#else
#include <dlfcn.h>
#include <sys/stat.h>
#endif
