// Refusing a call. A binding holds a copy of what it uses from here.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <cstdio>
#include <limits>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>

/** Throws a message of texts and integers. It is kept out of line, so that a check is cheap. */
template <class Error, class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(Parts... parts) {
    std::string message;
    const auto append = [&message](auto part) {
        if constexpr (std::is_integral_v<decltype(part)>) {
            message += std::to_string(part);
        } else {
            message += part;
        }
    };
    (append(parts), ...);
    throw Error(message);
}

/** Whether two arrays share a byte. */
template <class First, class Second>
bool overlap(std::span<First> first, std::span<Second> second) {
    const auto a = reinterpret_cast<std::uintptr_t>(first.data());
    const auto b = reinterpret_cast<std::uintptr_t>(second.data());
    return !first.empty() && !second.empty() && a < b + second.size_bytes() &&
           b < a + first.size_bytes();
}

/** If it is needed, makes the span one of a copy, which lives as long as the result. */
template <class Type>
std::unique_ptr<Type[]> copy_when(bool needed, std::span<const Type>& array) {
    if (!needed) [[likely]] return nullptr;
    std::unique_ptr<Type[]> copy(new Type[array.size()]);
    std::copy(array.begin(), array.end(), copy.get());
    array = {copy.get(), array.size()};
    return copy;
}

/**
 * An integer argument. It takes an integer of any type, and the call is refused if the value does
 * not fit, where a plain parameter would wrap it. A floating-point number does not compile.
 */
template <class Type>
class Integer {
  public:
    template <std::integral From>
        requires(sizeof(From) <= sizeof(std::uint64_t))
    constexpr Integer(From value) noexcept : bits_(static_cast<std::uint64_t>(value)) {
        if constexpr (std::is_signed_v<From>) negative_ = value < 0;
    }

    template <class From>
        requires std::is_enum_v<From> && std::is_convertible_v<From, std::int64_t>
    constexpr Integer(From value) noexcept : Integer(+value) {}

    Type checked(const char* where) const {
        constexpr Type low = (std::numeric_limits<Type>::min)();
        constexpr Type high = (std::numeric_limits<Type>::max)();
        const auto fit = [&](auto value, bool fits) {
            if (fits) return static_cast<Type>(value);
            const char* const kind = std::is_signed_v<Type> ? " must fit i" : " must fit u";
            refuse<std::out_of_range>(where, kind, 8 * sizeof(Type), " (", low, " to ", high,
                                      "), but is ", value);
        };
        const auto value = static_cast<std::int64_t>(bits_);
        return negative_ ? fit(value, value >= std::int64_t{low})
                         : fit(bits_, bits_ <= std::uint64_t{high});
    }

  private:
    std::uint64_t bits_;
    bool negative_ = false;
};

/**
 * A floating-point argument. It takes any number and rounds it, and the call is refused if that
 * would make a finite number infinite.
 */
template <class Type>
class Real {
  public:
    template <class From>
        requires std::is_arithmetic_v<From> && (sizeof(From) <= sizeof(double))
    constexpr Real(From value) noexcept
        : given_(static_cast<double>(value)), rounded_(static_cast<Type>(value)) {}

    Type checked(const char* where) const {
        if (!std::isinf(rounded_) || std::isinf(given_)) [[likely]] return rounded_;
        char shown[32];
        std::snprintf(shown, sizeof shown, "%g", given_);
        refuse<std::out_of_range>(where, " must fit f", 8 * sizeof(Type), ", but is ", shown);
    }

  private:
    double given_;
    Type rounded_;
};

/** A `bool` argument. Unlike a plain parameter, it takes no number and no pointer. */
class Boolean {
  public:
    constexpr Boolean(std::same_as<bool> auto value) noexcept : value_(value) {}

    bool get() const { return value_; }

  private:
    bool value_;
};
