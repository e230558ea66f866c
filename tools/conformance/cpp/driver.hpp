// What the generated driver needs to report each call as a line of JSON.
#pragma once

#include <cstdio>
#include <initializer_list>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "../pages.h"

__extension__ using Int128 = __int128;

inline constexpr const char* UNCOMPILABLE = "\"uncompilable\":true";

/** The numbers of one value, or the values of one list. */
struct List {
    std::string text;

    void add(const std::string& item) { text += (text.empty() ? "" : ",") + item; }
    std::string json() const { return "[" + text + "]"; }
};

template <class Number>
    requires(!std::is_class_v<Number>)
void show(List& list, Number number) {
    char digits[40];
    if constexpr (!std::is_integral_v<Number>) {
        std::snprintf(digits, sizeof digits, "\"%.17g\"", static_cast<double>(number));
    } else if constexpr (std::is_signed_v<Number>) {
        std::snprintf(digits, sizeof digits, "\"%lld\"", static_cast<long long>(number));
    } else {
        std::snprintf(digits, sizeof digits, "\"%llu\"", static_cast<unsigned long long>(number));
    }
    list.add(digits);
}

/** Pages that take no memory until they are read. They are never given back. */
template <class Type>
std::span<const Type> zeros(std::size_t length) {
    void* const pages = zero_pages(length * sizeof(Type));
    if (!pages) throw std::bad_alloc();
    return {static_cast<const Type*>(pages), length};
}

/** Exactly as many elements as are given, on the heap, where the sanitizer sees an overrun. */
template <class Type>
struct Array : std::span<Type> {
    Array(std::initializer_list<Type> items)
        : std::span<Type>(new Type[items.size()], items.size()) {
        Type* to = this->data();
        for (const Type& item : items) *to++ = item;
    }
    Array(const Array&) = delete;
    ~Array() { delete[] this->data(); }
};

inline std::string describe(const char* type, const std::exception& error) {
    return std::string("\"error\":{\"type\":\"") + type + "\",\"message\":\"" + error.what() + "\"}";
}

/** The exception that is being handled. */
inline std::string caught() {
    try {
        throw;
    } catch (const std::invalid_argument& error) {
        return describe("std::invalid_argument", error);
    } catch (const std::out_of_range& error) {
        return describe("std::out_of_range", error);
    } catch (const std::length_error& error) {
        return describe("std::length_error", error);
    } catch (const std::domain_error& error) {
        return describe("std::domain_error", error);
    } catch (const std::overflow_error& error) {
        return describe("std::overflow_error", error);
    } catch (const std::runtime_error& error) {
        return describe("std::runtime_error", error);
    }
}

/** One call's line. */
struct Report {
    List results;
    List written;
    std::string error;

    ~Report() {
        const std::string outcome = error.empty() ? "\"results\":" + results.json() : error;
        std::printf("{%s,\"written\":%s}\n", outcome.c_str(), written.json().c_str());
    }
};

template <class Type>
void record(List& values, const Type& value) {
    List numbers;
    if constexpr (std::is_class_v<Type>) {
        for (const auto& item : value) show(numbers, item);
    } else {
        show(numbers, value);
    }
    values.add(numbers.json());
}
