// What the support files share, and a module never sees.
#pragma once

#include <ATen/core/Tensor.h>
#include <ATen/core/dispatch/Dispatcher.h>
#include <torch/library.h>

#include <string>
#include <utility>

#include "ea-torch.hpp"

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

c10::OperatorHandle operator_named(const std::string& name);
std::vector<at::Tensor> results_of(const c10::OperatorHandle& op, Stack arguments);

std::string short_name(const c10::FunctionSchema& schema);
std::string sibling(const c10::FunctionSchema& schema, const char* name);
at::ScalarType scalar_type(Dtype type);
std::string dtype_name(at::ScalarType type);
void check_tensor(const at::Tensor& value, at::ScalarType type, bool runs, const char* where);

/** Runs a kernel on the arguments at the top of the stack. */
void run_kernel(void (*kernel)(Call&), const c10::FunctionSchema& schema, Stack& stack, bool runs);

torch::CppFunction autograd_kernel(const Gradient& gradient);

/** Defines the operators, with every kernel but the Meta one. */
void define_operators(torch::Library& library, std::span<const Operator> operators);
void implement_meta(torch::Library& library, std::span<const Operator> operators);

}  // namespace ea_torch
