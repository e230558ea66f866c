// The loader that C++ shares with C, with exceptions. A binding holds a copy of what it uses.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>

#include "../../core/support/bindings/library.h"

/** The whole path of the shared object that holds a literal, or nothing. */
inline std::string object_of(const char* literal) {
    char whole[eac_room];
    return eac_holder(literal, whole) ? whole : "";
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

/** A kernel library, loaded privately. Unless it is kept, it is closed again. */
class Library {
  public:
    /** Throws unless it is the one that the binding was made for, and can run here. */
    explicit Library(const Wanted& wanted) : search_(std::make_unique<eac_search>()) {
        const eac_wanted plain{
            wanted.file, wanted.fingerprint, wanted.built_in, wanted.folder, wanted.header};
        handle_.reset(eac_open(search_.get(), &plain, wanted.path));
        if (!handle_) throw std::runtime_error(search_->message);
    }

    template <class Function>
    void resolve(Function*& function, const char* name) const {
        function = reinterpret_cast<Function*>(eac_function(search_.get(), handle_.get(), name));
        if (function == nullptr) throw std::runtime_error(search_->message);
    }

    /** Leaves it loaded for good: a thread or a destructor may call it while the program ends. */
    void* keep() { return handle_.release(); }

    /** Throws unless it is the one that has been kept. */
    void check_is(const void* kept) const {
        if (handle_.get() == kept) return;
        eac_late(search_.get());
        throw std::runtime_error(search_->message);
    }

  private:
    struct Close {
        void operator()(void* handle) const { eac_detach(handle); }
    };

    std::unique_ptr<eac_search> search_;
    std::unique_ptr<void, Close> handle_;
};
