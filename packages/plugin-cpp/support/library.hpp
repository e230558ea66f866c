// Finding and loading a kernel library. A binding holds a copy of what it uses from here.
#pragma once

#include <dlfcn.h>
#include <sys/stat.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "cpu.hpp"

/** A path with no link and no `..` in it, or the path itself if there is no such file. */
inline std::string resolved(const std::string& path) {
    const std::unique_ptr<char, void (*)(void*)> real(::realpath(path.c_str(), nullptr), std::free);
    return real ? real.get() : path;
}

/** A file's folder, with its final slash. */
inline std::string folder_of(const std::string& file) {
    return file.substr(0, file.rfind('/') + 1);
}

/** The loader's record of the object behind a handle. It is only compared. */
inline void* record_of(void* handle) {
    void* record = nullptr;
    return ::dlinfo(handle, RTLD_DI_LINKMAP, &record) == 0 ? record : nullptr;
}

/** The shared object that holds a literal, or nothing if the executable does. */
inline std::string object_of(const char* literal) {
    ::Dl_info info{};
    void* record = nullptr;
    if (::dladdr1(literal, &info, &record, RTLD_DL_LINKMAP) == 0) return {};
    return record == record_of(::dlopen(nullptr, RTLD_LAZY)) ? "" : info.dli_fname;
}

/** What a binding knows of its library. */
struct Wanted {
    const char* file;
    /** Null skips the check. */
    const char* fingerprint;
    /** The way from the header to the library. */
    const char* built_in;
    /** Where the program says that it is, if it does: the file, or its folder. */
    const char* path = nullptr;
    /** The library's folder if the build system gave it, and else the header's path. */
    const char* folder = "";
    const char* header = "";
};

/** The library that a program means by a path. It is never a bare name, which would be searched for. */
inline std::string file_at(const char* path, const char* file) {
    struct ::stat status {};
    const bool is_folder = ::stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    const std::string whole = is_folder ? std::string(path) + "/" + file : path;
    return whole.find('/') == std::string::npos ? "./" + whole : whole;
}

/** Throws unless the library at the path is the one that has been loaded. */
inline void check_in_use(void* handle, const char* path, const char* file) {
    void* const other = ::dlopen(file_at(path, file).c_str(), RTLD_NOW | RTLD_NOLOAD);
    if (other != nullptr) ::dlclose(other);
    if (other == handle) return;
    throw std::runtime_error("cannot load " + file_at(path, file) + ": another " + file +
                             " is in use already; load it before the first call");
}

/** The places to try, in order. */
inline std::vector<std::string> places_of(const Wanted& wanted) {
    std::vector<std::string> places;
    const auto add = [&](const std::string& folder) {
        if (folder.empty()) return;
        const std::string real = resolved(folder);
        const std::string place = real + (real.ends_with('/') ? "" : "/") + wanted.file;
        for (const std::string& earlier : places) {
            if (earlier == place) return;
        }
        places.push_back(place);
    };
    const char* const variable = ::secure_getenv("EA_LIBRARY_PATH");
    for (std::string_view rest = variable != nullptr ? variable : ""; !rest.empty();) {
        const std::string_view folder = rest.substr(0, rest.find(':'));
        add(std::string(folder));
        rest.remove_prefix(folder.size() + (folder.size() < rest.size() ? 1 : 0));
    }
    for (const std::string& user : {object_of(wanted.file), std::string("/proc/self/exe")}) {
        const std::string here = folder_of(resolved(user));
        if (here.empty()) continue;
        add(here);
        add(here + "../lib");
    }
    add(wanted.folder);
    // A relative path is left out: it would load code from wherever the program is started.
    if (wanted.header[0] == '/') {
        for (const auto& here : {folder_of(wanted.header), folder_of(resolved(wanted.header))}) {
            add(here);
            add(here + wanted.built_in);
        }
    }
    return places;
}

/** A kernel library, loaded privately. Unless it is kept, it is closed again. */
class Library {
  public:
    /** Throws unless it is the one that the binding was made for, and can run here. */
    explicit Library(const Wanted& wanted) {
        open(wanted);
        const auto* const mark = static_cast<const char*>(find("__ea_fingerprint"));
        if (wanted.fingerprint && (!mark || std::string_view(mark) != wanted.fingerprint)) {
            throw std::runtime_error(path_ + " and its header were made from different " +
                                     "interfaces; rerun `ea <file>.ea --lib` and `ea bind` " +
                                     "(or the `bind-` target), then rebuild this program");
        }
        const auto cpu_error = reinterpret_cast<const char* (*)()>(find("__ea_cpu_error"));
        check_cpu(cpu_error ? cpu_error() : nullptr, path_);
    }

    template <class Function>
    void resolve(Function*& function, const char* name) const {
        function = reinterpret_cast<Function*>(find(name));
        if (function != nullptr) return;
        throw std::runtime_error(path_ + " does not export `" + name +
                                 "`; compile and bind it again");
    }

    /** Leaves it loaded for good: a thread or a destructor may call it while the program ends. */
    void* keep() { return handle_.release(); }

  private:
    struct Close {
        void operator()(void* handle) const { ::dlclose(handle); }
    };

    void open(const Wanted& wanted) {
        if (wanted.path != nullptr) {
            if (load(file_at(wanted.path, wanted.file))) return;
            throw std::runtime_error("cannot load " + path_ + ": " + ::dlerror());
        }
        std::string tried;
        for (const std::string& place : places_of(wanted)) {
            struct ::stat status {};
            if (::stat(place.c_str(), &status) == 0 && S_ISREG(status.st_mode)) {
                if (load(place)) return;
                throw std::runtime_error("cannot load " + place + ": " + ::dlerror());
            }
            tried += "\n  " + place;
        }
        if (load(wanted.file)) return;
        throw std::runtime_error(std::string("cannot find ") + wanted.file +
                                 "; build it, or put its folder in EA_LIBRARY_PATH. Tried:" +
                                 tried + "\n  the system loader (" + ::dlerror() + ")");
    }

    bool load(const std::string& path) {
        path_ = path;
        handle_.reset(::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL));
        return handle_ != nullptr;
    }

    /** The library's own symbol, or null: a look-up also searches libm and libc. */
    void* find(const char* name) const {
        void* const symbol = ::dlsym(handle_.get(), name);
        ::Dl_info info{};
        void* owner = nullptr;
        const bool known = symbol && ::dladdr1(symbol, &info, &owner, RTLD_DL_LINKMAP) != 0;
        return known && owner == record_of(handle_.get()) ? symbol : nullptr;
    }

    std::unique_ptr<void, Close> handle_;
    std::string path_;
};
