// What a generated operator needs to call its kernel once for each row, or for each chunk.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <functional>
#include <initializer_list>
#include <span>
#include <type_traits>
#include <vector>

namespace ea_torch {

struct Tensor;

/** Where a tensor's first row of some is, and the bytes from one to the next. */
struct Cursor {
    char* row;
    std::int64_t step;
};

/** What a guard has stopped: the twin's record, which is empty if nothing, and the stack's row. */
struct Fault {
    std::vector<std::int64_t> record{};
    std::int64_t row = 0;

    explicit operator bool() const { return !record.empty(); }
};

/** What one call of the kernel works on: a row of the stack, or a chunk of the only row. */
struct Row {
    template <class Array>
    auto of(const Array& array) const {
        const Cursor& cursor = cursors[array.tensor.slot];
        return reinterpret_cast<decltype(array.data())>(cursor.row + index * cursor.step);
    }

    /** The length of a chunk, if this is one. */
    std::int64_t length(std::int64_t whole) const { return chunk < 0 ? whole : chunk; }

    void fail(std::span<const std::int64_t> record) {
        fault.record.assign(record.begin(), record.end());
    }

    const Cursor* cursors = nullptr;
    std::int64_t chunk = -1;
    std::int64_t index = 0;
    Fault fault{};
};

/** Calls a kernel on so many rows, and stops at a fault. */
using Body = std::function<void(Row& row, std::int64_t count)>;

/** How the arrays of a `@parallel` export are cut. */
struct Split {
    std::int64_t length = 0;
    /** Each chunk starts at a multiple of all of these. */
    std::initializer_list<std::int64_t> multiples{};
    /** No chunk is shorter. */
    std::int64_t least = 0;
    const Tensor* returned = nullptr;
    /** Each word starts with what the kernel has returned for one chunk. */
    void (*reduce)(std::span<const std::uint64_t> words, void* result) = nullptr;
};

enum class Reduction { sum, min, max };

/** A sum wraps or rounds to its type, and a NaN wins. */
template <class Type, Reduction how>
void reduce(std::span<const std::uint64_t> words, void* result) {
    std::conditional_t<std::is_integral_v<Type>, std::uint64_t, double> total = 0;
    Type best{};
    for (std::size_t at = 0; at < words.size(); ++at) {
        Type value;
        std::memcpy(&value, &words[at], sizeof value);
        total += static_cast<decltype(total)>(value);
        const bool is_better = how == Reduction::min ? value < best : value > best;
        if (at == 0 || is_better || value != value) best = value;
    }
    *static_cast<Type*>(result) = how == Reduction::sum ? static_cast<Type>(total) : best;
}

}  // namespace ea_torch
