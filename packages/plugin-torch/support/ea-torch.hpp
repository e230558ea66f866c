// What the generated operators are made of. Each native library has a private copy.
#pragma once

#include <ATen/core/Tensor.h>
#include <torch/library.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ea-torch-base.hpp"

namespace ea_torch {

/** One of torch's errors, which Python sees as its own of that name, made from just a message. */
template <class Error>
struct Refusal : Error {
    explicit Refusal(const std::string& message)
        : Error(c10::SourceLocation{__func__, __FILE__, __LINE__}, message) {}
};

using ValueError = Refusal<c10::ValueError>;
using TypeError = Refusal<c10::TypeError>;

/** A module's kernel library, which is loaded by the first call. */
class Kernels {
  public:
    Kernels(const char* file, const char* fingerprint, const char* built_in)
        : wanted_{.file = file, .fingerprint = fingerprint, .built_in = built_in} {}

    /** Takes a library that has been loaded and checked already. */
    void attach(void* handle);

    template <class Function>
    Function* function(const char* name) {
        return reinterpret_cast<Function*>(find(name));
    }

  private:
    void* find(const char* name);

    Wanted wanted_;
    std::mutex mutex_;
    void* attached_ = nullptr;
    const Library* loaded_ = nullptr;
};

/** A contiguous tensor and its memory. On the meta device it has none, and the span is empty. */
template <class Type>
struct Array {
    at::Tensor tensor;
    std::span<Type> items;

    std::int64_t size() const { return tensor.numel(); }
    Type* data() const { return items.data(); }
    Type operator[](std::size_t index) const { return items[index]; }
};

/** One call of a kernel: it checks the arguments, makes the tensors and takes the results. */
class Call {
  public:
    Call(const c10::FunctionSchema& schema, torch::jit::Stack& stack, bool runs);

    /** False for the Meta kernel, which only works out shapes. */
    bool runs() const { return runs_; }

    /** A tensor that the kernel only reads. It is copied if, and only if, it has to be. */
    template <class Type>
    Array<const Type> input(std::size_t index, const char* where) const {
        return array<const Type>(readable(index, dtype<Type>, where));
    }

    /** A tensor that the kernel writes. It is never copied, as the writes would be lost. */
    template <class Type>
    Array<Type> written(std::size_t index, const char* where) const {
        return array<Type>(writable(index, dtype<Type>, where));
    }

    /** An input in memory of its own, which no buffer overwrites. */
    template <class Type>
    Array<Type> copy(const Array<Type>& input) const {
        return array<Type>(input.tensor.clone(at::MemoryFormat::Contiguous));
    }

    /** A tensor that stands for a scalar. */
    template <class Type>
    Type single(std::size_t index, const char* where) const {
        const auto value = input<Type>(index, where);
        if (value.size() != 1) {
            refuse<ValueError>(where, " must have 1 element, but has ", value.size());
        }
        return runs_ ? value[0] : Type{};
    }

    template <class Type>
    Type integer(std::size_t index, const char* where) const {
        using Limits = std::numeric_limits<Type>;
        return static_cast<Type>(bits(index, Limits::min(), Limits::max(), sizeof(Type), where));
    }

    double f64(std::size_t index) const;
    float f32(std::size_t index, const char* where) const;
    bool boolean(std::size_t index) const { return argument(index).toBool(); }

    template <class Type>
    Array<Type> empty(at::IntArrayRef shape) const {
        return array<Type>(allocate(shape, dtype<Type>));
    }

    template <class Type>
    Array<Type> zeros(at::IntArrayRef shape, bool needed = true) const {
        auto made = empty<Type>(shape);
        if (needed) std::fill(made.items.begin(), made.items.end(), Type{});
        return made;
    }

    /** The C return value, as a 0-d tensor. */
    template <class Type>
    at::Tensor scalar(Type value) const {
        auto made = empty<Type>({});
        if (runs_) made.items[0] = value;
        return made.tensor;
    }

    /** What stands for a count that only the data could give: all the room there is. */
    std::int64_t unknown_count(const at::Tensor& result) const;

    /** The first `count` elements of a new tensor. */
    static at::Tensor trimmed(const at::Tensor& result, std::int64_t count);

    /** An empty tensor that tells the shape of a buffer's filled part. */
    at::Tensor extent(const at::Tensor& buffer, at::IntArrayRef shape) const;

    /** Throws the fault in a twin's record, as Python's own error where Python is the caller. */
    [[noreturn]] void fail(const char* where, std::initializer_list<const char*> arrays,
                           std::span<const std::int64_t> record) const;

    void returns(std::initializer_list<at::Tensor> results);

  private:
    template <class Type>
    static constexpr at::ScalarType dtype = c10::CppTypeToScalarType<Type>::value;

    template <class Type>
    Array<Type> array(at::Tensor tensor) const {
        std::span<Type> items;
        if (runs_) {
            const void* memory =
                std::is_const_v<Type> ? tensor.const_data_ptr() : tensor.data_ptr();
            const auto size = static_cast<std::size_t>(tensor.numel());
            items = {static_cast<Type*>(const_cast<void*>(memory)), size};
        }
        return {std::move(tensor), items};
    }

    const c10::IValue& argument(std::size_t index) const { return stack_[first_ + index]; }
    at::Tensor readable(std::size_t index, at::ScalarType type, const char* where) const;
    at::Tensor writable(std::size_t index, at::ScalarType type, const char* where) const;
    at::Tensor allocate(at::IntArrayRef shape, at::ScalarType type) const;
    std::uint64_t bits(std::size_t index, std::int64_t low, std::uint64_t high, std::size_t bytes,
                       const char* where) const;

    const c10::FunctionSchema& schema_;
    torch::jit::Stack& stack_;
    std::size_t first_;
    bool runs_;
};

/** Where an argument of the backward comes from. */
struct Source {
    enum Kind { input, length, result, gradient } kind;
    std::size_t index;
};

struct Gradient {
    /** The backward's operator, or null. */
    const char* backward = nullptr;
    std::vector<Source> takes{};
    /** For each of its results, the input whose gradient that is. */
    std::vector<std::size_t> gives{};
};

struct Variant {
    at::ScalarType type;
    const char* name;
};

/** An operator has a kernel, or else variants among which argument `by` chooses. */
struct Operator {
    const char* schema;
    /** The schema of the `.out` overload, or null. */
    const char* out = nullptr;
    void (*kernel)(Call&) = nullptr;
    Gradient gradient{};
    std::size_t by = 0;
    std::vector<Variant> variants{};
};

/** Defines the operators, with what is the same for every back end. */
void define(torch::Library& library, std::span<const Operator> operators);

void implement_cpu(torch::Library& library, std::span<const Operator> operators);
void implement_meta(torch::Library& library, std::span<const Operator> operators);
void implement_autograd(torch::Library& library, std::span<const Operator> operators);

/** Calls an operator through the dispatcher, and returns its results. */
class Handle {
  public:
    explicit Handle(const std::string& name);
    std::vector<at::Tensor> operator()(torch::jit::Stack arguments) const;

    const c10::OperatorHandle op;
};

/** The filled part of a buffer. An operator may return no view, so it returns only a shape. */
at::Tensor filled(const at::Tensor& buffer, const at::Tensor& extent);

// These are shared by the support files.
std::string short_name(const c10::FunctionSchema& schema);
std::string sibling(const c10::FunctionSchema& schema, const char* name);
std::string dtype_name(at::ScalarType type);
void check_tensor(const at::Tensor& value, at::ScalarType type, bool runs, const char* where);
torch::CppFunction autograd_kernel(const Gradient& gradient);

}  // namespace ea_torch
