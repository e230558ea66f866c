// What the support files share, and a module never sees.
#pragma once

#include <ATen/core/Tensor.h>
#include <ATen/core/dispatch/Dispatcher.h>
#include <torch/library.h>

#include <string>
#include <utility>

#include "ea-torch-words.hpp"
#include "ea-torch.hpp"
#include "ea_rows.h"

namespace ea_torch {

using torch::jit::Stack;

/** One of torch's errors, which Python sees as its own of that name, made from just a message. */
template <class Error>
struct Refusal : Error {
    explicit Refusal(const std::string& message)
        : Error(c10::SourceLocation{__func__, __FILE__, __LINE__}, message) {}
};

using ValueError = Refusal<c10::ValueError>;
using TypeError = Refusal<c10::TypeError>;

c10::OperatorHandle operator_named(const std::string& name, const char* overload = "");
std::vector<at::Tensor> results_of(const c10::OperatorHandle& op, Stack arguments);

std::string short_name(const c10::FunctionSchema& schema);
std::string sibling(const c10::FunctionSchema& schema, const char* name);
at::ScalarType scalar_type(Dtype type);
std::string dtype_name(at::ScalarType type);
void check_tensor(const at::Tensor& value, at::ScalarType type, bool runs, const char* where);
/** A storage can be resized under its tensors, as FSDP does to free it. */
void check_storage(const at::Tensor& value, const char* where);

/**
 * The overload `stacked` takes a list after the operator's arguments: the stack, and then what each
 * result's is summed to. Each of its tensors has just that many axes in front of a row's.
 */
inline bool is_stacked(const c10::FunctionSchema& schema) {
    return schema.overload_name() == "stacked";
}

/** How many axes the stack of a call has, and how many of them each argument. */
struct Depths {
    std::int64_t stack = 0;
    c10::SmallVector<std::int64_t, 8> each{};

    std::int64_t of(std::size_t index) const { return each.empty() ? 0 : each[index]; }
};

Depths depths_of(const Operator& op, const c10::FunctionSchema& schema,
                 c10::ArrayRef<c10::IValue> arguments);

/** What a `Tensor::slot` stands for. */
struct Held {
    enum Role { read, written, made };

    at::Tensor tensor;
    Role role;
    std::int64_t depth;
    void* memory;
    /** It has fewer rows than the stack, and each gets the sum of those that it stands for. */
    bool is_summed = false;
    /** Each row is zeroed by the thread that is about to use it. */
    std::int64_t bytes_to_zero = 0;
    /** While `tensor` is a stand-in with another stride: the tensor that it stands for. */
    at::Tensor original{};

    ea_rows rows() const;
    /** The stand-in, in the shape of the original. */
    at::Tensor lines() const;
};

struct Call::State {
    State(const Operator& called, const c10::FunctionSchema& its_schema, Stack& values)
        : op(called), schema(its_schema), stack(values) {
        shape.depth = 0;
    }

    const Operator& op;
    const c10::FunctionSchema& schema;
    Stack& stack;
    const std::size_t first = stack.size() - schema.arguments().size();
    const bool is_given = is_stacked(schema);
    c10::SmallVector<Held, 8> held{};
    /** A written tensor whose layout the kernel gets all in, if that is not the contiguous one. */
    const at::Tensor* layout = nullptr;
    Depths depths{};
    /** That of the stack of rows. */
    ea_stack shape;
    /** The last argument of `stacked`, and how many of the results have been made. */
    std::vector<std::int64_t> stacks{};
    std::size_t made = 0;

    c10::ArrayRef<c10::IValue> arguments() const { return c10::ArrayRef(stack).slice(first); }
    const c10::IValue& argument(std::size_t index) const { return stack[first + index]; }
    const std::string& name_of(std::size_t index) const { return schema.arguments()[index].name(); }
    at::IntArrayRef axes() const { return {shape.shape, static_cast<std::size_t>(shape.depth)}; }

    Tensor hold(Held value);
    Tensor tensor_at(std::size_t slot) const;
    bool has_lines(std::size_t index) const;
    bool is_laid_out(const at::Tensor& value, std::int64_t depth) const;
    at::Tensor empty(at::IntArrayRef sizes, at::ScalarType type) const;
    Held copy_of(const at::Tensor& value, std::int64_t depth) const;
};

void find_stack(Call::State& state);
bool has_dense_rows(const at::Tensor& value, std::int64_t depth);
void check_written_rows(const Call::State& state, std::size_t index, bool runs);
std::string row_name(const ea_stack& stack, std::int64_t row);

/** Runs a kernel on the arguments at the top of the stack. */
void run_kernel(const Operator& op, const c10::FunctionSchema& schema, Stack& stack, bool runs);

torch::CppFunction autograd_kernel(const Operator& op);

/** Defines the operators, with every kernel but the Meta one. */
void define_operators(torch::Library& library, std::span<const Operator> operators);
void implement_meta(torch::Library& library, std::span<const Operator> operators);

}  // namespace ea_torch
