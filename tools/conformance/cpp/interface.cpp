// What only C++ has: its implicit conversions, its allocations and its threads.
#include <array>
#include <atomic>
#include <cassert>
#include <cstdio>
#include <cstdlib>
#include <latch>
#include <limits>
#include <string>
#include <thread>
#include <vector>

// As a platform header would.
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

#include "names.hpp"
#include "scalars.hpp"
#include "spec.hpp"
#include "structs.hpp"

static_assert(max(1, 2) == 2 && min(1, 2) == 1, "the macros are back");

static std::atomic<int> allocations;

[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations;
    return std::malloc(size);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

template <auto function, class... Args>
constexpr bool takes = requires(Args&&... args) { function(static_cast<Args&&>(args)...); };

using namespace ea::scalars;
using ea::structs::Point;
enum { SEVEN = 7, BEYOND_U8 = 256 };
enum class Scoped { one };
struct Derived : Point {
    float z;
};

static_assert(takes<same_i32, std::size_t> && takes<same_i32, char> && takes<same_f32, int>);
static_assert(!takes<same_i32, double> && !takes<same_i32, Scoped> && !takes<same_i32, int*>);
static_assert(takes<same_bool, bool> && !takes<same_bool, int> && !takes<same_bool, const char*>);
static_assert(takes<ea::spec::sum, std::vector<float>> && takes<ea::spec::sum, std::array<float, 3>>);
static_assert(!takes<ea::spec::sum, std::vector<double>&> && !takes<ea::spec::sum, float*>);
static_assert(takes<ea::spec::scale, std::vector<float>&, float>);
static_assert(!takes<ea::spec::scale, const std::vector<float>&, float>, "it is read-only");
static_assert(!takes<ea::spec::scale, std::vector<float>, float>, "the writes would be lost");
static_assert(!takes<ea::structs::shift, std::vector<Derived>&, float>, "its stride is another");
static_assert(!takes<reverse_bool, std::vector<bool>&>, "it holds bits");

static bool is_out_of_range(auto call) {
    try {
        static_cast<void>(call());
    } catch (const std::out_of_range&) {
        return true;
    }
    return false;
}

static void first_calls_race() {
    const std::array<float, 3> x{1, 2, 4};
    std::latch start(8);
    std::vector<std::jthread> threads;
    for (int thread = 0; thread < 8; ++thread) {
        threads.emplace_back([&] {
            start.arrive_and_wait();
            for (int call = 0; call < 1000; ++call) assert(ea::spec::sum(x) == 7);
        });
    }
}

static void only_results_are_allocated() {
    std::array<float, 4> x{1, -2, 3, -4}, buffer{};
    allocations = 0;
    ea::spec::scale(x, 2);
    assert(ea::spec::sum(x) == -4 && ea::spec::filter_into(x, buffer).size() == 2);
    assert(allocations == 0);
    assert(ea::spec::filter(x).size() == 2 && allocations == 1);
}

static void numbers_keep_their_value() {
    assert(same_u8(SEVEN) == 7 && same_i8(std::uint64_t{127}) == 127);
    assert(is_out_of_range([] { return same_u8(BEYOND_U8); }));
    assert(is_out_of_range([] { return same_i64(std::string::npos); }));
    assert(is_out_of_range([] { return same_f32(-1e39); }));
    assert(std::isinf(same_f32(std::numeric_limits<double>::infinity())));
    assert(std::isnan(same_f32(std::numeric_limits<double>::quiet_NaN())));
    assert(same_f32(3.4028235e38) == (std::numeric_limits<float>::max)());
    assert((ea::names::max)(1) == 9);
}

static void bool_vectors_are_values() {
    const bool given[] = {true, false, false};
    BoolVector reversed = reverse_bool(given);
    BoolVector copy = reversed;
    assert(reverse_bool(reversed)[0] && copy == reversed);
    copy.resize(2);
    copy.resize(3);
    assert(!copy[2] && reversed[2] && copy != reversed);
    copy = std::move(reversed);
    assert(copy[2] && reversed.empty());
}

static void raw_functions_are_there() {
    assert(ea::structs::ffi().rows(nullptr, 1) == 2);
    assert(ea::names::ffi_().ffi(1) == 8);
}

int main() {
    first_calls_race();
    only_results_are_allocated();
    numbers_keep_their_value();
    bool_vectors_are_values();
    raw_functions_are_there();
    std::puts("done");
}
