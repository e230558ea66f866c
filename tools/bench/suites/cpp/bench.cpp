// Takes the length of the arrays.
// Prints the time of each subject in each round, as lines of `task<tab>subject<tab>nanoseconds`.
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "kernels.hpp"

namespace {

constexpr int ROUNDS = 3000;
constexpr int ELEMENTS_PER_ROUND = 1 << 20;

int calls = 0;
long allocations = 0;

/** Keeps the compiler from knowing a value, so that no check is folded or hoisted. */
template <class Type>
Type opaque(Type value) {
    asm volatile("" : "+r"(value) : : "memory");
    return value;
}

void require(bool holds, const char* fault) {
    if (holds) return;
    std::fprintf(stderr, "%s\n", fault);
    std::exit(1);
}

[[gnu::noinline]] void measure(const char* task, const char* subject, long results, auto call) {
    // Otherwise the first subject would pay for bringing the arrays into the cache.
    call();
    const long before = allocations;
    const auto start = std::chrono::steady_clock::now();
    for (int count = 0; count < calls; ++count) call();
    const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
    require(allocations - before == results * calls, "a call allocates more than its results");
    std::printf("%s\t%s\t%f\n", task, subject, time.count() / calls);
}

}  // namespace

void* operator new(std::size_t size) {
    ++allocations;
    return std::malloc(size);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

int main(int argc, char** argv) {
    const int n = argc == 2 ? std::atoi(argv[1]) : 0;
    require(0 < n && n <= ELEMENTS_PER_ROUND, "give the length of the arrays");
    calls = ELEMENTS_PER_ROUND / n;

    namespace k = ea::kernels;
    const k::Ffi bare = k::ffi();
    std::vector<float> x(n), buffer(n);
    std::iota(x.begin(), x.end(), 1.0f);
    const auto input = [&] { return std::span(opaque(x.data()), opaque(x.size())); };
    const auto length = [&] { return static_cast<std::int32_t>(opaque(x.size())); };

    bare.scale(x.data(), 3, buffer.data(), n);
    require(k::scale(x, 3) == buffer && k::dot(x, x) == bare.dot(x.data(), x.data(), n),
            "the wrapper and the bare pointer disagree");

    for (int round = 0; round < ROUNDS; ++round) {
        const char* task = "dot";
        measure(task, "bare pointer", 0,
                [&] { opaque(bare.dot(opaque(x.data()), opaque(x.data()), length())); });
        measure(task, "wrapper", 0, [&] { opaque(k::dot(input(), input())); });

        task = "scale_into";
        measure(task, "bare pointer", 0,
                [&] { bare.scale(opaque(x.data()), opaque(3.0f), buffer.data(), length()); });
        measure(task, "wrapper", 0, [&] { k::scale_into(input(), opaque(3.0f), buffer); });

        task = "scale";
        measure(task, "bare pointer", 1, [&] {
            std::vector<float> scaled(opaque(x.size()));
            bare.scale(opaque(x.data()), opaque(3.0f), scaled.data(), length());
        });
        measure(task, "wrapper", 1, [&] { opaque(k::scale(input(), opaque(3.0f)).data()); });
    }
}
