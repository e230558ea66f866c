// What the generated operators are made of. Each native library has a private copy.
//
// It includes nothing of torch, whose headers take many times longer to compile than a module.
// Whatever needs them is in the files beside it, which are compiled once for each torch.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "ea-torch-base.hpp"
#include "ea-torch-rows.hpp"

namespace c10 {
struct IValue;
class OperatorHandle;
}  // namespace c10

namespace ea_torch {

/** Why a kernel refuses a call. Its caller gets torch's `ValueError`. */
struct Refused : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

struct Half {
    std::uint16_t bits;
};

enum class Dtype { boolean, i8, i16, i32, i64, u8, u16, u32, u64, f16, f32, f64 };

template <class Type>
constexpr Dtype dtype_of() {
    using enum Dtype;
    constexpr int width = __builtin_ctz(sizeof(Type));
    if (std::is_same_v<Type, bool>) return boolean;
    if (!std::is_integral_v<Type>) return width == 1 ? f16 : width == 2 ? f32 : f64;
    return static_cast<Dtype>(static_cast<int>(std::is_signed_v<Type> ? i8 : u8) + width);
}

using Shape = std::span<const std::int64_t>;

/** As Python shows a tuple: `(2, 3)`, `(4,)`. */
std::string shown(Shape shape);

/** A tensor that a call holds. On the meta device it has no memory. */
struct Tensor {
    std::size_t slot;
    /** The axes of a row, and its elements. With no stack, the tensor is one row. */
    Shape shape;
    std::int64_t elements;
    void* memory;
    /** With the stack's axes in front. */
    Shape whole;
};

/** Whether two tensors of as many elements would broadcast to one of more. */
inline bool broadcasts(const Tensor& a, const Tensor& b) {
    bool differ = false;
    for (std::size_t i = a.shape.size(), j = b.shape.size(); i-- > 0 && j-- > 0;) {
        if (a.shape[i] == b.shape[j]) continue;
        if (a.shape[i] != 1 && b.shape[j] != 1) return false;
        differ = true;
    }
    return differ && a.elements > 0;
}

template <class Type>
struct Array {
    Array(const Tensor& held)
        : tensor(held),
          items(static_cast<Type*>(held.memory),
                held.memory != nullptr ? static_cast<std::size_t>(held.elements) : 0) {}

    std::int64_t size() const { return tensor.elements; }
    std::int64_t rank() const { return std::ssize(tensor.whole); }
    std::int64_t axis(std::size_t index) const { return tensor.shape[index]; }
    Type* data() const { return items.data(); }
    Type operator[](std::size_t index) const { return items[index]; }

    Tensor tensor;
    std::span<Type> items;
};

/** One call of a kernel: it checks the arguments, makes the tensors and takes the results. */
class Call {
  public:
    struct State;
    Call(State& state, bool runs) : state_(state), runs_(runs) {}

    /** False for the Meta kernel, which only works out shapes. */
    bool runs() const { return runs_; }

    /** Lets an element-wise kernel write tensors of any dense layout, if they all have it. */
    void accept_any_layout() const;

    /** A tensor that the kernel only reads. It is copied if, and only if, it has to be. */
    template <class Type>
    Array<const Type> input(std::size_t index, const char* where) const {
        return readable(index, dtype_of<Type>(), where);
    }

    /** A tensor that the kernel writes. It is never copied, as the writes would be lost. */
    template <class Type>
    Array<Type> written(std::size_t index, const char* where) const {
        return writable(index, dtype_of<Type>(), where);
    }

    /** An input in memory of its own, which no buffer overwrites. */
    Tensor copy(const Tensor& input) const;

    /** A tensor that stands for a scalar of each row. */
    template <class Type>
    Array<const Type> singles(std::size_t index, const char* where) const {
        const auto value = input<Type>(index, where);
        if (value.size() != 1) {
            refuse<Refused>(where, " must have 1 element, but has ", value.size());
        }
        return value;
    }

    template <class Type>
    Type single(std::size_t index, const char* where) const {
        const auto value = singles<Type>(index, where);
        return runs_ ? value[0] : Type{};
    }

    template <class Type>
    Type integer(std::size_t index, const char* where) const {
        using Limits = std::numeric_limits<Type>;
        return static_cast<Type>(bits(index, Limits::min(), Limits::max(), sizeof(Type), where));
    }

    double f64(std::size_t index) const;
    float f32(std::size_t index, const char* where) const;
    bool boolean(std::size_t index) const;

    /** A shape as it is written in a call: a tensor's, or a list of axes. */
    struct Axes : Shape {
        Axes(Shape shape) : Shape(shape) {}
        Axes(std::initializer_list<std::int64_t> axes) : Shape(axes.begin(), axes.size()) {}
    };

    template <class Type>
    Array<Type> empty(Axes shape) const {
        return allocate(shape, dtype_of<Type>(), false);
    }

    template <class Type>
    Array<Type> zeros(Axes shape, bool needed = true) const {
        return allocate(shape, dtype_of<Type>(), needed);
    }

    /** The C return value, as a 0-d tensor. */
    template <class Type>
    Tensor scalar(Type value) const {
        const auto made = empty<Type>({});
        if (runs_) made.items[0] = value;
        return made.tensor;
    }

    /** What stands for a count that only the data could give: all the room there is. */
    std::int64_t unknown_count(const Tensor& result) const;

    /** The first `count` elements of a new tensor. */
    Tensor trimmed(const Tensor& result, std::int64_t count) const;

    /** An empty tensor that tells the shape of a buffer's filled part. */
    Tensor extent(const Tensor& buffer, Axes shape) const;

    /** Whether two tensors share a byte, in so many elements of each row. */
    bool overlap(const Tensor& first, const Tensor& second, bool unless_same = false,
                 std::int64_t first_length = INT64_MAX,
                 std::int64_t second_length = INT64_MAX) const;

    /** The elements from one line of a tensor to the next. Negative if a line is not contiguous. */
    std::int64_t line_stride(const Tensor& array) const;

    /** Gives the kernel a stand-in if the lines lie otherwise, or if it may touch their gaps. */
    void space_lines(const Tensor& array, std::int64_t stride, bool padded = false) const;

    /** Calls `kernel(row)` for each row, on torch's threads. Returns the fault of the first row. */
    template <class Kernel>
    Fault each_row(const Kernel& kernel, const Split& split = {}) const {
        const auto body = [&kernel](Row& row, std::int64_t count) {
            for (row.index = 0; row.index < count; ++row.index) {
                kernel(row);
                if (row.fault) return;
            }
        };
        return run_rows(body, split);
    }

    [[noreturn]] void fail(const char* where, std::initializer_list<const char*> arrays,
                           const Fault& fault) const;

    /** Throws the fault in a twin's record, as Python's own error where Python is the caller. */
    [[noreturn]] void fail(const char* where, std::initializer_list<const char*> arrays,
                           std::span<const std::int64_t> record) const;

    /** Gives a warning, as Python's own where Python is the caller. */
    void warn(std::initializer_list<std::string> parts) const;

    void returns(std::initializer_list<Tensor> results) const;

  private:
    Fault run_rows(const Body& body, const Split& split) const;
    Tensor readable(std::size_t index, Dtype type, const char* where) const;
    Tensor writable(std::size_t index, Dtype type, const char* where) const;
    Tensor allocate(Shape shape, Dtype type, bool zeroed) const;
    std::uint64_t bits(std::size_t index, std::int64_t low, std::uint64_t high, std::size_t bytes,
                       const char* where) const;

    State& state_;
    bool runs_;
};

/** Where an argument of the backward comes from. */
struct Source {
    enum Kind { input, length, axis, result, gradient } kind;
    std::size_t index;
    /** For the kind `axis`: which one. */
    std::size_t which = 0;
};

struct Gradient {
    /** The backward's operator, or null. */
    const char* backward = nullptr;
    std::vector<Source> takes{};
    /** For each of its results, the input whose gradient that is. */
    std::vector<std::size_t> gives{};
    /** It is called through its overload `stacked`. */
    bool stacked = false;
    /** Its own backward takes one of its results, and needs that for each row, not the sum. */
    bool keeps_rows = false;
};

/** An argument that may have a stack in front of `rank` axes. A buffer with no shape has -1. */
struct Rows {
    std::size_t index;
    std::int64_t rank;
};

struct Variant {
    Dtype type;
    const char* name;
};

/** An operator has a kernel, or else variants among which argument `by` chooses. */
struct Operator {
    const char* schema;
    /** The schema of the `.out` overload, or null. */
    const char* out = nullptr;
    /** The schema of the overload that has the kernel, if torch cannot compile this, or null. */
    const char* renamed = nullptr;
    /** The schema of the overload that autograd calls over a stack, or null. */
    const char* stacked = nullptr;
    void (*kernel)(Call&) = nullptr;
    std::vector<Rows> rows{};
    /** The arguments that have a `@stride`, and are taken in any layout. */
    std::vector<std::size_t> lines{};
    Gradient gradient{};
    std::size_t by = 0;
    std::vector<Variant> variants{};
};

/** A module's kernel library, which is loaded by the first call, and its operators. */
class Module {
  public:
    Module(const char* name, const char* file, const char* fingerprint, const char* built_in);
    Module(const Module&) = delete;
    ~Module();

    /** Gives torch the operators, for as long as the module lasts. */
    bool define(std::span<const Operator> operators);

    /** Takes the library that Python has loaded and checked, and leaves the Meta key to Python. */
    void attach(void* handle);

    template <class Function>
    Function* function(const char* name) {
        return reinterpret_cast<Function*>(find(name));
    }

    const c10::OperatorHandle& handle(const char* name);

  private:
    struct State;
    void* find(const char* name);

    State* state_;
};

/** Calls an operator through the dispatcher, which replaces the arguments by the results. */
void dispatch(const c10::OperatorHandle& op, std::vector<c10::IValue>& stack);

}  // namespace ea_torch
