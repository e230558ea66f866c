// Turning the dispatcher's arguments into what a kernel takes.
#include <ATen/EmptyTensor.h>
#include <ATen/core/dispatch/Dispatcher.h>

#include "ea-torch.hpp"

namespace ea_torch {

void Kernels::attach(void* handle) {
    const std::lock_guard lock(mutex_);
    attached_ = handle;
}

void* Kernels::find(const char* name) {
    const std::lock_guard lock(mutex_);
    if (attached_ != nullptr) return ::dlsym(attached_, name);
    if (loaded_ == nullptr) {
        // This library stands where a C++ binding's header would.
        const std::string own = resolved(object_of(wanted_.file));
        Wanted wanted = wanted_;
        wanted.header = own.c_str();
        // It is never closed: a thread may still call it while the program ends.
        loaded_ = new Library(wanted);
    }
    void (*function)() = nullptr;
    loaded_->resolve(function, name);
    return reinterpret_cast<void*>(function);
}

std::string short_name(const c10::FunctionSchema& schema) {
    return schema.name().substr(schema.name().rfind(':') + 1);
}

std::string sibling(const c10::FunctionSchema& schema, const char* name) {
    return schema.name().substr(0, schema.name().rfind(':') + 1) + name;
}

std::string dtype_name(at::ScalarType type) {
    return "torch." + std::string(c10::getDtypeNames(type).first);
}

void check_tensor(const at::Tensor& value, at::ScalarType type, bool runs, const char* where) {
    if (!value.defined()) refuse<TypeError>(where, " must be a tensor, but is undefined");
    if (!value.is_cpu() && (runs || !value.is_meta())) {
        refuse<ValueError>(where, " must be on the CPU, but is on ", value.device().str());
    }
    if (value.layout() != at::kStrided) {
        refuse<ValueError>(where, " must be a dense tensor, but has layout ",
                           c10::str(value.layout()));
    }
    if (value.scalar_type() != type) {
        refuse<TypeError>(where, " must have dtype ", dtype_name(type), ", but has ",
                          dtype_name(value.scalar_type()));
    }
}

void Call::fail(const char* where, std::initializer_list<const char*> arrays,
                std::span<const std::int64_t> record) const {
    // torch has no error that Python would see as a ZeroDivisionError, so the Python module raises.
    if (const auto op = c10::Dispatcher::singleton().findSchema({sibling(schema_, "__ea_fault"), ""})) {
        torch::jit::Stack stack{where, std::vector<std::string>(arrays.begin(), arrays.end()),
                                std::vector<std::int64_t>(record.begin(), record.end())};
        op->callBoxed(stack);
    }
    raise_fault(where, arrays, record.data());
}

static bool is_aligned(const at::Tensor& value) {
    return reinterpret_cast<std::uintptr_t>(value.const_data_ptr()) % value.itemsize() == 0;
}

Call::Call(const c10::FunctionSchema& schema, torch::jit::Stack& stack, bool runs)
    : schema_(schema),
      stack_(stack),
      first_(stack.size() - schema.arguments().size()),
      runs_(runs) {
    if (runs) return;
    for (const c10::IValue& each : torch::jit::last(stack, schema.arguments().size())) {
        if (each.isTensor() && each.toTensor().defined() && each.toTensor().is_cpu()) {
            refuse<ValueError>(short_name(schema),
                               ": its tensors must be on the CPU, but are on cpu and meta");
        }
    }
}

at::Tensor Call::readable(std::size_t index, at::ScalarType type, const char* where) const {
    const at::Tensor& value = argument(index).toTensor();
    check_tensor(value, type, runs_, where);
    const bool usable = !runs_ || (value.is_contiguous() && !value.is_neg() && is_aligned(value));
    return usable ? value : value.clone(at::MemoryFormat::Contiguous);
}

at::Tensor Call::writable(std::size_t index, at::ScalarType type, const char* where) const {
    const at::Tensor& value = argument(index).toTensor();
    check_tensor(value, type, runs_, where);
    if (!runs_) return value;
    const char* const must = " is written, so it must ";
    if (value.is_neg()) refuse<ValueError>(where, must, "hold its values, but is a negated view");
    if (!value.is_contiguous()) {
        refuse<ValueError>(where, must, "be contiguous, but is strided by ",
                           c10::str(value.strides()));
    }
    if (!is_aligned(value)) refuse<ValueError>(where, must, "be aligned, but is unaligned");
    // Autograd then notices if it has saved the old values.
    if (!value.is_inference()) value.unsafeGetTensorImpl()->bump_version();
    return value;
}

std::uint64_t Call::bits(std::size_t index, std::int64_t low, std::uint64_t high, std::size_t bytes,
                         const char* where) const {
    const at::Scalar value = argument(index).toScalar();
    if (!value.isIntegral(/*includeBool=*/true)) {
        refuse<TypeError>(where, " must be an integer, but is ", c10::str(value));
    }
    const auto fit = [&](auto number) {
        if (std::cmp_less(number, low) || std::cmp_greater(number, high)) {
            refuse<ValueError>(where, low < 0 ? " must fit i" : " must fit u", 8 * bytes, " (", low,
                               " to ", high, "), but is ", number);
        }
        return static_cast<std::uint64_t>(number);
    };
    return value.type() == at::kUInt64 ? fit(value.toUInt64()) : fit(value.toLong());
}

double Call::f64(std::size_t index) const { return argument(index).toScalar().toDouble(); }

float Call::f32(std::size_t index, const char* where) const {
    const double value = f64(index);
    const auto rounded = static_cast<float>(value);
    if (std::isinf(rounded) && !std::isinf(value)) {
        refuse<ValueError>(where, " must fit f32, but is ", c10::str(value));
    }
    return rounded;
}

at::Tensor Call::allocate(at::IntArrayRef shape, at::ScalarType type) const {
    return runs_ ? at::detail::empty_cpu(shape, type) : at::detail::empty_meta(shape, type);
}

std::int64_t Call::unknown_count(const at::Tensor& result) const {
    // A tracer would take the answer for the real size.
    for (const c10::IValue& each : torch::jit::last(stack_, schema_.arguments().size())) {
        if (each.isTensor() && each.toTensor().key_set().has(c10::DispatchKey::Python)) {
            refuse<ValueError>(short_name(schema_), ": the size of its result depends on the ",
                               "data; import its Python module before tracing it");
        }
    }
    return result.numel();
}

at::Tensor Call::trimmed(const at::Tensor& result, std::int64_t count) {
    // A slice would be a view, which autograd lets nobody write to.
    result.unsafeGetTensorImpl()->set_sizes_contiguous({count});
    return result;
}

at::Tensor Call::extent(const at::Tensor& buffer, at::IntArrayRef shape) const {
    std::vector<std::int64_t> sizes = shape.vec();
    sizes.push_back(0);
    return allocate(sizes, buffer.scalar_type());
}

void Call::returns(std::initializer_list<at::Tensor> results) {
    stack_.resize(first_);
    stack_.insert(stack_.end(), results.begin(), results.end());
}

at::Tensor filled(const at::Tensor& buffer, const at::Tensor& extent) {
    const auto shape = extent.sizes().slice(0, extent.sizes().size() - 1);
    return buffer.view(-1).narrow(0, 0, c10::multiply_integers(shape)).view(shape);
}

}  // namespace ea_torch
