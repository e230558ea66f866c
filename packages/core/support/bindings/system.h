// All that the loader asks of Linux, macOS or Windows. A path is UTF-8 on each.
#pragma once

#include "declarations.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/** The size of each buffer for a path. */
enum { eac_room = 4096 };

/** The system's headers hide these from strict C, and a header is too late to ask for them. */
#if defined(__APPLE__)
extern char* eac_realpath(const char* path, char* resolved) __asm__("_realpath$DARWIN_EXTSN");
extern int eac_dladdr(const void* address, const char* info[4]) __asm__("_dladdr");
extern int eac_issetugid(void) __asm__("_issetugid");
extern int eac_executable(char* path, unsigned* room) __asm__("__NSGetExecutablePath");
#elif !defined(_WIN32)
extern char* eac_realpath(const char* path, char* resolved) __asm__("realpath");
extern int eac_dladdr(const void* address, const char* info[4]) __asm__("dladdr");
extern unsigned long eac_getauxval(unsigned long entry) __asm__("getauxval");
#endif

/** To UTF-16. What is not UTF-8, as an `argv` may not be, is in the system's code page. */
#ifdef _WIN32
static inline bool eac_widen(const char* text, wchar_t* wide) {
    const unsigned utf8 = 65001, system_page = 0, strictly = 8;
    return MultiByteToWideChar(utf8, strictly, text, -1, wide, eac_room) != 0 ||
           MultiByteToWideChar(system_page, 0, text, -1, wide, eac_room) != 0;
}
#endif

/** From UTF-16, of which a call has given `length` units where there was room for `room`. */
#ifdef _WIN32
static inline bool eac_narrow(const wchar_t* wide, unsigned long length, char* text, int room) {
    const unsigned utf8 = 65001;
    return length != 0 && length < (unsigned long)room &&
           WideCharToMultiByte(utf8, 0, wide, -1, text, room, NULL, NULL) != 0;
}
#endif

/** The whole path, with no `..` in it, and but for Windows no link. */
static inline bool eac_whole(const char* path, char* whole) {
#ifdef _WIN32
    wchar_t given[eac_room], wide[eac_room];
    return eac_widen(path, given) &&
           eac_narrow(wide, GetFullPathNameW(given, eac_room, wide, NULL), whole, eac_room);
#else
    return eac_realpath(path, whole) != NULL;
#endif
}

/** Whether there is a plain file at the path. */
static inline bool eac_exists(const char* path) {
#ifdef _WIN32
    // A failure sets every bit.
    const unsigned long folder = 16;
    wchar_t wide[eac_room];
    return eac_widen(path, wide) && (GetFileAttributesW(wide) & folder) == 0;
#else
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
#endif
}

/** A copy of `EA_LIBRARY_PATH`, to be freed. A set-user-ID program gets null. */
static inline char* eac_variable(void) {
#ifdef _WIN32
    const unsigned long size = GetEnvironmentVariableW(L"EA_LIBRARY_PATH", NULL, 0) + 1;
    wchar_t* const wide = (wchar_t*)calloc(size, sizeof(wchar_t));
    char* const copy = (char*)calloc(size, 3);
    if (wide && copy) {
        eac_narrow(wide, GetEnvironmentVariableW(L"EA_LIBRARY_PATH", wide, size), copy, 3 * (int)size);
    }
    free(wide);
    return copy;
#else
#ifdef __APPLE__
    const bool is_secure = eac_issetugid() != 0;
#else
    const unsigned long at_secure = 23;
    const bool is_secure = eac_getauxval(at_secure) != 0;
#endif
    const char* const value = is_secure ? NULL : getenv("EA_LIBRARY_PATH");
    char* const copy = value ? (char*)malloc(strlen(value) + 1) : NULL;
    return copy ? (char*)memcpy(copy, value, strlen(value) + 1) : NULL;
#endif
}

/** The whole path of the running program. */
static inline bool eac_program(char* whole) {
#if defined(_WIN32)
    wchar_t wide[eac_room];
    return eac_narrow(wide, GetModuleFileNameW(NULL, wide, eac_room), whole, eac_room);
#elif defined(__APPLE__)
    char path[eac_room];
    unsigned room = eac_room;
    return eac_executable(path, &room) == 0 && eac_whole(path, whole);
#else
    return eac_whole("/proc/self/exe", whole);
#endif
}

/** The whole path of the shared object that holds an address. For the program, it may give none. */
static inline bool eac_holder(const void* address, char* whole) {
#ifdef _WIN32
    const unsigned long by_address = 4, borrowed = 2;
    EA_DLL dll = NULL;
    wchar_t wide[eac_room];
    return GetModuleHandleExW(by_address | borrowed, (const wchar_t*)address, &dll) != 0 &&
           eac_narrow(wide, GetModuleFileNameW(dll, wide, eac_room), whole, eac_room);
#else
    // A `Dl_info` starts with the object's path and its address.
    const char* info[4];
    if (eac_dladdr(address, info) == 0) return false;
#ifndef __APPLE__
    // As the program's path, it gives whatever the caller put in `argv[0]`.
    const unsigned long at_entry = 9;
    const char* program[4];
    if (eac_dladdr((const void*)eac_getauxval(at_entry), program) == 0) return false;
    if (program[1] == info[1]) return false;
#endif
    return eac_whole(info[0], whole);
#endif
}

/**
 * Opens a library privately, or says why not. With `is_name`, the system looks for that name in its
 * own places, of which the working folder is none.
 */
static inline void* eac_attach(const char* path, bool is_name, char* reason) {
#ifdef _WIN32
    const unsigned long safe_folders = 0x1000, no_dialogs = 1, plain_message = 0x12ff;
    char whole[eac_room];
    wchar_t wide[eac_room];
    unsigned long mode = 0;
    SetThreadErrorMode(no_dialogs, &mode);
    const bool is_known = (is_name || eac_whole(path, whole)) && eac_widen(is_name ? path : whole, wide);
    void* const handle = is_known ? LoadLibraryExW(wide, NULL, safe_folders) : NULL;
    const unsigned long code = GetLastError();
    SetThreadErrorMode(mode, NULL);
    if (handle) return handle;
    const unsigned long length = FormatMessageW(plain_message, NULL, code, 0, wide, eac_room, NULL);
    if (!eac_narrow(wide, length, reason, eac_room)) reason[0] = '\0';
    snprintf(reason + strlen(reason), eac_room - strlen(reason), "(error %lu)", code);
    return NULL;
#else
#ifdef __APPLE__
    char name[eac_room];
    if (is_name && snprintf(name, eac_room, "@rpath/%s", path) > 0) path = name;
#endif
    (void)is_name;
    void* const handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!handle) snprintf(reason, eac_room, "%s", dlerror());
    return handle;
#endif
}

/** Closes a library. */
static inline void eac_detach(void* handle) {
#ifdef _WIN32
    FreeLibrary((EA_DLL)handle);
#else
    dlclose(handle);
#endif
}

/** The library's own symbol, or null. */
static inline void* eac_find(void* handle, const char* name) {
#ifdef _WIN32
    long long (*const function)(void) = GetProcAddress((EA_DLL)handle, name);
    void* symbol;
    memcpy(&symbol, &function, sizeof symbol);
    return symbol;
#else
    // A look-up also searches libm and libc.
    void* const symbol = dlsym(handle, name);
    const char* info[4];
    if (!symbol || eac_dladdr(symbol, info) == 0) return NULL;
    void* const owner = dlopen(info[0], RTLD_LAZY | RTLD_LOCAL);
    if (owner) dlclose(owner);
    return owner == handle ? symbol : NULL;
#endif
}
