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
    if (runs) check_storage(value, where);
}

void check_storage(const at::Tensor& value, const char* where) {
    if (value.numel() == 0) return;
    std::int64_t end = value.storage_offset() + 1;
    const at::IntArrayRef sizes = value.sizes(), strides = value.strides();
    for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
        end += (sizes[axis] - 1) * strides[axis];
    }
    const std::size_t needs = static_cast<std::size_t>(end) * value.itemsize();
    if (const std::size_t has = value.storage().nbytes(); has < needs) {
        refuse<ValueError>(where, " needs ", needs, " bytes of storage, but that was resized to ",
                           has);
    }
}

Tensor Call::State::hold(Held value) {
    held.push_back(std::move(value));
    return tensor_at(held.size() - 1);
}

Tensor Call::State::tensor_at(std::size_t slot) const {
    const Held& each = held[slot];
    const Shape whole(each.tensor.sizes().data(), each.tensor.sizes().size());
    const Shape row = whole.subspan(static_cast<std::size_t>(each.depth));
    return {slot, row, c10::multiply_integers(row), each.memory, is_given ? row : whole};
}

bool Call::State::has_lines(std::size_t index) const {
    return std::ranges::find(op.lines, index) != op.lines.end();
}

bool Call::State::is_laid_out(const at::Tensor& value, std::int64_t depth) const {
    if (layout == nullptr) {
        return value.is_contiguous() || (depth > 0 && has_dense_rows(value, depth));
    }
    for (std::int64_t axis = 0; axis < value.dim(); ++axis) {
        if (value.size(axis) > 1 && value.stride(axis) != layout->stride(axis)) return false;
    }
    return true;
}

at::Tensor Call::State::empty(at::IntArrayRef sizes, at::ScalarType type) const {
    return layout != nullptr && sizes == layout->sizes()
               ? at::detail::empty_strided_cpu(sizes, layout->strides(), type)
               : at::detail::empty_cpu(sizes, type);
}

/** A row that is repeated along an axis of the stack is copied once. */
Held Call::State::copy_of(const at::Tensor& value, std::int64_t depth) const {
    at::Tensor distinct = value;
    for (std::int64_t axis = 0; axis < depth; ++axis) {
        if (value.stride(axis) == 0 && value.size(axis) > 1) distinct = distinct.narrow(axis, 0, 1);
    }
    const at::Tensor copy = empty(distinct.sizes(), value.scalar_type()).copy_(distinct);
    return {distinct.is_same(value) ? copy : copy.expand(value.sizes()), Held::read, depth,
            copy.data_ptr()};
}

static bool is_tensor(const c10::IValue& value) {
    return value.isTensor() && value.toTensor().defined();
}

static bool is_aligned(const at::Tensor& value) {
    return reinterpret_cast<std::uintptr_t>(value.const_data_ptr()) % value.itemsize() == 0;
}

void run_kernel(const Operator& op, const c10::FunctionSchema& schema, Stack& stack, bool runs) {
    Call::State state(op, schema, stack);
    for (const c10::IValue& each : state.arguments()) {
        if (runs || !is_tensor(each) || !each.toTensor().is_cpu()) continue;
        refuse<ValueError>(short_name(schema),
                           ": its tensors must be on the CPU, but are on cpu and meta");
    }
    if (state.is_given || !op.rows.empty()) find_stack(state);
    Call call(state, runs);
    try {
        op.kernel(call);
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

void Call::fail(const char* where, std::initializer_list<const char*> arrays,
                const Fault& fault) const {
    const std::string row = state_.shape.depth > 0 ? ": " + row_name(state_.shape, fault.row) : "";
    fail((where + row).c_str(), arrays, fault.record);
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
    if (state_.is_given || state_.shape.depth > 0) return;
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
                          (!is_written(params[at]) || state_.is_laid_out(value, 0));
        if (!fits) state_.layout = nullptr;
    }
}

Tensor Call::readable(std::size_t index, Dtype type, const char* where) const {
    const at::Tensor& value = state_.argument(index).toTensor();
    check_tensor(value, scalar_type(type), runs_, where);
    const std::int64_t depth = state_.depths.of(index);
    if (!runs_) return state_.hold({value, Held::read, depth, nullptr});
    const bool lies_well = state_.is_laid_out(value, depth) || state_.has_lines(index);
    if (!lies_well || value.is_neg() || !is_aligned(value)) {
        return state_.hold(state_.copy_of(value, depth));
    }
    return state_.hold({value, Held::read, depth, const_cast<void*>(value.const_data_ptr())});
}

/** A backward may write to what it is given, so over a stack each row gets a copy of its own. */
static Held scratch_for(const Call::State& state, const at::Tensor& value, bool runs) {
    const std::int64_t depth = state.shape.depth;
    if (!runs) return {value, Held::written, depth, nullptr};
    std::vector<std::int64_t> sizes = value.sizes().vec();
    std::ranges::copy(state.axes(), sizes.begin());
    const at::Tensor copy = state.empty(sizes, value.scalar_type()).copy_(value);
    return {copy, Held::written, depth, copy.data_ptr()};
}

Tensor Call::writable(std::size_t index, Dtype type, const char* where) const {
    const at::Tensor& value = state_.argument(index).toTensor();
    check_tensor(value, scalar_type(type), runs_, where);
    if (state_.is_given) return state_.hold(scratch_for(state_, value, runs_));
    const std::int64_t depth = state_.depths.of(index);
    const bool has_lines = state_.has_lines(index);
    if (state_.shape.depth > 0 || has_lines) check_written_rows(state_, index, runs_);
    if (!runs_) return state_.hold({value, Held::written, depth, nullptr});
    const char* const must = " is written, so it must ";
    if (value.is_neg()) refuse<ValueError>(where, must, "hold its values, but is a negated view");
    if (!state_.is_laid_out(value, depth) && !has_lines) {
        refuse<ValueError>(where, must, depth > 0 ? "have contiguous rows" : "be contiguous",
                           ", but is strided by ", c10::str(value.strides()));
    }
    if (!is_aligned(value)) refuse<ValueError>(where, must, "be aligned, but is unaligned");
    // Autograd then notices if it has saved the old values.
    if (!value.is_inference()) value.unsafeGetTensorImpl()->bump_version();
    return state_.hold({value, Held::written, depth, value.data_ptr()});
}

Tensor Call::copy(const Tensor& input) const {
    Held& held = state_.held[input.slot];
    held = state_.copy_of(held.tensor, held.depth);
    return state_.tensor_at(input.slot);
}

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
    const at::IntArrayRef stack = state_.axes();
    const at::IntArrayRef own =
        state_.is_given
            ? at::IntArrayRef(state_.stacks).slice(++state_.made * stack.size(), stack.size())
            : stack;
    at::DimVector sizes(own.begin(), own.end());
    sizes.append(shape.begin(), shape.end());
    const at::ScalarType dtype = scalar_type(type);
    const std::int64_t depth = state_.shape.depth;
    if (!runs_) {
        return state_.hold({at::detail::empty_meta(sizes, dtype), Held::made, depth, nullptr});
    }

    Held made{state_.empty(sizes, dtype), Held::made, depth, nullptr, own != stack};
    made.memory = made.tensor.data_ptr();
    if (zeroed && ea_stack_size(&state_.shape) > 1) {
        made.bytes_to_zero = c10::multiply_integers(shape) * made.tensor.element_size();
    } else if (zeroed && made.memory != nullptr) {
        std::memset(made.memory, 0, made.tensor.nbytes());
    }
    return state_.hold(std::move(made));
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
    state_.held[result.slot].tensor.unsafeGetTensorImpl()->set_sizes_contiguous({count});
    return state_.tensor_at(result.slot);
}

Tensor Call::extent(const Tensor& buffer, Axes shape) const {
    std::vector<std::int64_t> sizes = state_.axes().vec();
    sizes.insert(sizes.end(), shape.begin(), shape.end());
    sizes.push_back(0);
    const at::ScalarType dtype = state_.held[buffer.slot].tensor.scalar_type();
    at::Tensor made =
        runs_ ? at::detail::empty_cpu(sizes, dtype) : at::detail::empty_meta(sizes, dtype);
    return state_.hold({std::move(made), Held::made, 0, nullptr});
}

void Call::returns(std::initializer_list<Tensor> results) const {
    state_.stack.resize(state_.first);
    for (const Tensor& each : results) {
        at::Tensor& result = state_.held[each.slot].tensor;
        // A traced graph expects what the fake kernel gives, which is contiguous.
        state_.stack.emplace_back(state_.layout ? result.contiguous() : std::move(result));
    }
}

}  // namespace ea_torch
