// What a header needs however it is linked.
#pragma once

/** The text for the system that this is compiled for. */
static inline const char* eac_choose(
    const char* on_linux, const char* on_windows, const char* on_macos) {
    (void)on_linux, (void)on_windows, (void)on_macos;
#if defined(_WIN32)
    return on_windows;
#elif defined(__APPLE__)
    return on_macos;
#else
    return on_linux;
#endif
}
