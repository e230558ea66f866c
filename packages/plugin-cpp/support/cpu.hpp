// What a binding that is linked statically needs.
#pragma once

#include <stdexcept>
#include <string>

/** Throws if the library has given a reason why this CPU cannot run it. */
inline void check_cpu(const char* reason, const std::string& library) {
    if (reason != nullptr) throw std::runtime_error("cannot use " + library + ": " + reason);
}
