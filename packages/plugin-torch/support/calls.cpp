// Turning the dispatcher's arguments into what a kernel takes.
#include <ATen/EmptyTensor.h>

#include <cstring>

#include "ea-torch-loader.hpp"
#include "runtime.hpp"

namespace ea_torch {

std::string short_name(const c10::FunctionSchema& schema) {
    return schema.name().substr(schema.name().rfind(':') + 1);
}

std::string sibling(const c10::FunctionSchema& schema, const char* name) {
    return schema.name().substr(0, schema.name().rfind(':') + 1) + name;
}

at::ScalarType scalar_type(Dtype type) {
    constexpr at::ScalarType types[] = {at::kBool,   at::kChar, at::kShort,  at::kInt,
                                        at::kLong,   at::kByte, at::kUInt16, at::kUInt32,
                                        at::kUInt64, at::kHalf, at::kFloat,  at::kDouble};
    return types[static_cast<int>(type)];
}

std::string dtype_name(at::ScalarType type) {
    return "torch." + std::string(c10::getDtypeNames(type).first);
}

std::string shown(Shape shape) {
    const std::string axes = c10::Join(", ", shape);
    return "(" + axes + (shape.size() == 1 ? ",)" : ")");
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

struct Call::State {
    const c10::FunctionSchema& schema;
    Stack& stack;
    const std::size_t first = stack.size() - schema.arguments().size();
    /** What each `Tensor::slot` stands for. */
    c10::SmallVector<at::Tensor, 8> held{};
    /** A written tensor whose layout the kernel gets all in, if that is not the contiguous one. */
    const at::Tensor* layout = nullptr;

    c10::ArrayRef<c10::IValue> arguments() const { return c10::ArrayRef(stack).slice(first); }
    const c10::IValue& argument(std::size_t index) const { return stack[first + index]; }

    Tensor hold(at::Tensor value, const void* memory) {
        const at::Tensor& kept = held.emplace_back(std::move(value));
        const Shape shape(kept.sizes().data(), kept.sizes().size());
        return {held.size() - 1, shape, kept.numel(), const_cast<void*>(memory)};
    }

    bool is_laid_out(const at::Tensor& value) const {
        if (layout == nullptr) return value.is_contiguous();
        for (std::int64_t axis = 0; axis < value.dim(); ++axis) {
            if (value.size(axis) > 1 && value.stride(axis) != layout->stride(axis)) return false;
        }
        return true;
    }

    at::Tensor empty(at::IntArrayRef sizes, at::ScalarType type) const {
        return layout != nullptr && sizes == layout->sizes()
                   ? at::detail::empty_strided_cpu(sizes, layout->strides(), type)
                   : at::detail::empty_cpu(sizes, type);
    }

    Tensor hold_copy(const at::Tensor& value) {
        at::Tensor copy = empty(value.sizes(), value.scalar_type()).copy_(value);
        const void* const memory = copy.const_data_ptr();
        return hold(std::move(copy), memory);
    }
};

static bool is_tensor(const c10::IValue& value) {
    return value.isTensor() && value.toTensor().defined();
}

static bool is_aligned(const at::Tensor& value) {
    return reinterpret_cast<std::uintptr_t>(value.const_data_ptr()) % value.itemsize() == 0;
}

void run_kernel(void (*kernel)(Call&), const c10::FunctionSchema& schema, Stack& stack, bool runs) {
    Call::State state{schema, stack};
    for (const c10::IValue& each : state.arguments()) {
        if (runs || !is_tensor(each) || !each.toTensor().is_cpu()) continue;
        refuse<ValueError>(short_name(schema),
                           ": its tensors must be on the CPU, but are on cpu and meta");
    }
    Call call(state, runs);
    try {
        kernel(call);
    } catch (const Refused& error) {
        throw ValueError(error.what());
    }
}

void Call::fail(const char* where, std::initializer_list<const char*> arrays,
                std::span<const std::int64_t> record) const {
    // torch has no error that Python would see as a ZeroDivisionError, so the Python module raises.
    const std::string python = sibling(state_.schema, "__ea_fault");
    if (const auto op = c10::Dispatcher::singleton().findSchema({python, ""})) {
        results_of(*op, {where, std::vector<std::string>(arrays.begin(), arrays.end()),
                         std::vector<std::int64_t>(record.begin(), record.end())});
    }
    ea_loader::raise_fault(where, arrays, record.data());
}

void Call::warn(std::initializer_list<std::string> parts) const {
    const std::string message = c10::Join("", parts);
    // Python would take torch's own warning for one about a line of torch, and show it only once.
    const std::string python = sibling(state_.schema, "__ea_warn");
    if (const auto op = c10::Dispatcher::singleton().findSchema({python, ""})) {
        results_of(*op, {message});
    } else {
        TORCH_WARN(message);
    }
}

void Call::accept_any_layout() const {
    const auto& params = state_.schema.arguments();
    const auto is_written = [](const c10::Argument& each) { return each.alias_info() != nullptr; };
    const auto first = std::ranges::find_if(params, is_written) - params.begin();
    const at::Tensor& model = state_.argument(static_cast<std::size_t>(first)).toTensor();
    const auto is_strided = [](const at::Tensor& each) {
        return each.defined() && each.layout() == at::kStrided;
    };
    if (!runs_ || !is_strided(model) || model.is_contiguous()) return;
    if (!model.is_non_overlapping_and_dense()) return;
    state_.layout = &model;
    for (std::size_t at = 0; at < params.size() && state_.layout != nullptr; ++at) {
        if (!state_.argument(at).isTensor()) continue;
        const at::Tensor& value = state_.argument(at).toTensor();
        const bool fits = is_strided(value) && value.sizes() == model.sizes() &&
                          (!is_written(params[at]) || state_.is_laid_out(value));
        if (!fits) state_.layout = nullptr;
    }
}

Tensor Call::readable(std::size_t index, Dtype type, const char* where) const {
    const at::Tensor& value = state_.argument(index).toTensor();
    check_tensor(value, scalar_type(type), runs_, where);
    if (!runs_) return state_.hold(value, nullptr);
    const bool usable = state_.is_laid_out(value) && !value.is_neg() && is_aligned(value);
    return usable ? state_.hold(value, value.const_data_ptr()) : state_.hold_copy(value);
}

Tensor Call::writable(std::size_t index, Dtype type, const char* where) const {
    const at::Tensor& value = state_.argument(index).toTensor();
    check_tensor(value, scalar_type(type), runs_, where);
    if (!runs_) return state_.hold(value, nullptr);
    const char* const must = " is written, so it must ";
    if (value.is_neg()) refuse<ValueError>(where, must, "hold its values, but is a negated view");
    if (!state_.is_laid_out(value)) {
        refuse<ValueError>(where, must, "be contiguous, but is strided by ",
                           c10::str(value.strides()));
    }
    if (!is_aligned(value)) refuse<ValueError>(where, must, "be aligned, but is unaligned");
    // Autograd then notices if it has saved the old values.
    if (!value.is_inference()) value.unsafeGetTensorImpl()->bump_version();
    return state_.hold(value, value.data_ptr());
}

Tensor Call::copy(const Tensor& input) const { return state_.hold_copy(state_.held[input.slot]); }

std::uint64_t Call::bits(std::size_t index, std::int64_t low, std::uint64_t high, std::size_t bytes,
                         const char* where) const {
    const at::Scalar value = state_.argument(index).toScalar();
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

double Call::f64(std::size_t index) const { return state_.argument(index).toScalar().toDouble(); }

bool Call::boolean(std::size_t index) const { return state_.argument(index).toBool(); }

float Call::f32(std::size_t index, const char* where) const {
    const double value = f64(index);
    const auto rounded = static_cast<float>(value);
    if (std::isinf(rounded) && !std::isinf(value)) {
        refuse<ValueError>(where, " must fit f32, but is ", c10::str(value));
    }
    return rounded;
}

Tensor Call::allocate(Shape shape, Dtype type, bool zeroed) const {
    const at::IntArrayRef sizes(shape.data(), shape.size());
    const at::ScalarType dtype = scalar_type(type);
    if (!runs_) return state_.hold(at::detail::empty_meta(sizes, dtype), nullptr);
    at::Tensor made = state_.empty(sizes, dtype);
    void* const memory = made.data_ptr();
    if (zeroed && memory != nullptr) std::memset(memory, 0, made.nbytes());
    return state_.hold(std::move(made), memory);
}

std::int64_t Call::unknown_count(const Tensor& result) const {
    // A tracer would take the answer for the real size.
    for (const c10::IValue& each : state_.arguments()) {
        if (each.isTensor() && each.toTensor().key_set().has(c10::DispatchKey::Python)) {
            refuse<ValueError>(short_name(state_.schema), ": the size of its result depends on ",
                               "the data; import its Python module before tracing it");
        }
    }
    return result.elements;
}

Tensor Call::trimmed(const Tensor& result, std::int64_t count) const {
    // A slice would be a view, which autograd lets nobody write to.
    state_.held[result.slot].unsafeGetTensorImpl()->set_sizes_contiguous({count});
    return state_.hold(state_.held[result.slot], result.memory);
}

Tensor Call::extent(const Tensor& buffer, Axes shape) const {
    std::vector<std::int64_t> sizes(shape.begin(), shape.end());
    sizes.push_back(0);
    const at::ScalarType dtype = state_.held[buffer.slot].scalar_type();
    return state_.hold(
        runs_ ? at::detail::empty_cpu(sizes, dtype) : at::detail::empty_meta(sizes, dtype), nullptr);
}

void Call::returns(std::initializer_list<Tensor> results) const {
    state_.stack.resize(state_.first);
    for (const Tensor& each : results) {
        at::Tensor& result = state_.held[each.slot];
        // A traced graph expects what the fake kernel gives, which is contiguous.
        state_.stack.emplace_back(state_.layout ? result.contiguous() : std::move(result));
    }
}

}  // namespace ea_torch
