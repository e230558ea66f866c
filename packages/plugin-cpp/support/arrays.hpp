// What the standard library lacks for arrays. A binding holds a copy of what it uses from here.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

/** An element of an `f16` array: the compiler's own type if it has one, and else the bits. */
// On ARM, g++ before 13 defines the macro of `_Float16`, but has the type only in C.
#if defined(__aarch64__) && defined(__GNUC__) && !defined(__clang__) && __GNUC__ < 13
using Half = __fp16;
#elif defined(__FLT16_MAX__)
using Half = _Float16;
#else
enum class Half : std::uint16_t {};
#endif

/** An array of `bool` that converts to a span, which `std::vector<bool>` cannot. */
class BoolVector {
  public:
    using value_type = bool;
    using iterator = bool*;
    using const_iterator = const bool*;

    BoolVector() = default;
    explicit BoolVector(std::size_t size) : items_(std::make_unique<bool[]>(size)), size_(size) {}
    BoolVector(const BoolVector& other) : BoolVector(other.size_) {
        std::copy(other.begin(), other.end(), begin());
    }
    BoolVector(BoolVector&& other) noexcept
        : items_(std::move(other.items_)), size_(std::exchange(other.size_, 0)) {}
    BoolVector& operator=(BoolVector other) noexcept {
        items_ = std::move(other.items_);
        size_ = other.size_;
        return *this;
    }

    std::size_t size() const noexcept { return size_; }
    bool empty() const noexcept { return size_ == 0; }
    bool* data() noexcept { return items_.get(); }
    const bool* data() const noexcept { return items_.get(); }
    bool* begin() noexcept { return data(); }
    const bool* begin() const noexcept { return data(); }
    bool* end() noexcept { return data() + size_; }
    const bool* end() const noexcept { return data() + size_; }
    bool& operator[](std::size_t index) noexcept { return items_[index]; }
    const bool& operator[](std::size_t index) const noexcept { return items_[index]; }

    /** New elements are false. */
    void resize(std::size_t size) {
        if (size > size_) {
            BoolVector larger(size);
            std::copy(begin(), end(), larger.begin());
            items_ = std::move(larger.items_);
        }
        size_ = size;
    }

    bool operator==(const BoolVector& other) const noexcept {
        return std::equal(begin(), end(), other.begin(), other.end());
    }

  private:
    std::unique_ptr<bool[]> items_;
    std::size_t size_ = 0;
};
