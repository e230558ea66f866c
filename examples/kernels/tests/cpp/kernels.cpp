// A test with no framework: `test-cpp` compiles this file, and it passes if it exits with 0.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <random>
#include <source_location>
#include <stdexcept>
#include <vector>

#include "image.hpp"
#include "particles.hpp"
#include "vectors.hpp"

namespace {

int failures = 0;

void check(bool holds, std::source_location at = std::source_location::current()) {
    if (holds) return;
    std::fprintf(stderr, "%s:%u: check failed\n", at.file_name(), at.line());
    ++failures;
}

std::vector<float> noise(std::size_t n, unsigned seed = 0) {
    std::mt19937 engine(seed);
    std::normal_distribution<float> normal;
    std::vector<float> values(n);
    std::ranges::generate(values, [&] { return normal(engine); });
    return values;
}

void test_vectors(std::size_t n) {
    const auto a = noise(n);
    const auto b = noise(n, 1);
    const double dot = std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    check(std::abs(ea::vectors::dot(a, b) - dot) < 1e-3);

    std::vector<float> doubled = a;
    for (float& each : doubled) each *= 2;
    check(ea::vectors::scale(a) == doubled);

    std::vector<float> positive = a;
    std::erase_if(positive, [](float each) { return each <= 0; });
    check(ea::vectors::filter(a) == positive);
}

void test_laplacian() {
    std::vector<float> spot(9);
    spot[4] = 1;
    check(ea::image::laplacian(spot, 3, 3) == std::vector<float>{0, 0, 0, 0, -4, 0, 0, 0, 0});
    try {
        static_cast<void>(ea::image::laplacian(spot, 4, 3));
        check(false);
    } catch (const std::invalid_argument& error) {
        check(std::string_view(error.what()).find("must have 12 elements") != std::string::npos);
    }
}

void test_advance() {
    ea::particles::Particle swarm[] = {{.x = 0, .y = 10, .vx = 1, .vy = -2}};
    ea::particles::advance(swarm, 0.5, -8);
    check(swarm[0].x == 0.5f && swarm[0].y == 9 && swarm[0].vy == -6);
}

}  // namespace

int main() {
    // Around the width of a vector, where a loop hands over to its tail.
    for (const std::size_t n : {0, 1, 7, 8, 9, 1000}) test_vectors(n);
    test_laplacian();
    test_advance();
    return failures == 0 ? 0 : 1;
}
