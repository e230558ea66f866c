// A module's kernel library, and how long its operators last.
#include <map>
#include <mutex>
#include <optional>

#include "ea-torch-loader.hpp"
#include "runtime.hpp"

namespace ea_torch {

struct Module::State {
    std::string name;
    ea_loader::Wanted wanted;
    std::mutex mutex{};
    void* attached = nullptr;
    const ea_loader::Library* loaded = nullptr;
    std::optional<torch::Library> operators{}, meta{};
    std::map<std::string, c10::OperatorHandle> handles{};
};

Module::Module(const char* name, const char* file, const char* fingerprint, const char* built_in)
    : state_(new State{name, {.file = file, .fingerprint = fingerprint, .built_in = built_in}}) {}

Module::~Module() { delete state_; }

bool Module::define(std::span<const Operator> operators) {
    // As fragments, they clash only with operators of the same names, which Python can look for.
    for (auto* library : {&state_->operators, &state_->meta}) {
        library->emplace(torch::Library::FRAGMENT, state_->name, std::nullopt, __FILE__, __LINE__);
    }
    define_operators(*state_->operators, operators);
    implement_meta(*state_->meta, operators);
    return true;
}

void Module::attach(void* handle) {
    const std::lock_guard lock(state_->mutex);
    state_->attached = handle;
    // These kernels know no symbolic sizes, and most versions of torch let nothing replace them.
    state_->meta.reset();
}

void* Module::find(const char* name) {
    const std::lock_guard lock(state_->mutex);
    if (state_->attached != nullptr) return ::dlsym(state_->attached, name);
    if (state_->loaded == nullptr) {
        // This library stands where a C++ binding's header would.
        const std::string own = ea_loader::object_of(state_->wanted.file);
        ea_loader::Wanted wanted = state_->wanted;
        wanted.header = own.c_str();
        // It is never closed: a thread may still call it while the program ends.
        state_->loaded = new ea_loader::Library(wanted);
    }
    void (*function)() = nullptr;
    state_->loaded->resolve(function, name);
    return reinterpret_cast<void*>(function);
}

const c10::OperatorHandle& Module::handle(const char* name) {
    const std::lock_guard lock(state_->mutex);
    return state_->handles.emplace(name, operator_named(state_->name + "::" + name)).first->second;
}

}  // namespace ea_torch
