// Calls the example kernels, and prints each call and what it gives.
#include <iostream>
#include <span>
#include <vector>

#include "particles.hpp"
#include "vectors.hpp"

static void show(const char* call, std::span<const float> result) {
    std::cout << call << "\n   ";
    for (const float each : result) std::cout << ' ' << each;
    std::cout << '\n';
}

int main() {
    const std::vector<float> x{1, -2, 3, -4};
    show("x", x);
    show("ea::vectors::scale(x, 10)", ea::vectors::scale(x, 10));
    show("ea::vectors::filter(x)", ea::vectors::filter(x));
    std::cout << "ea::vectors::dot(x, x)\n    " << ea::vectors::dot(x, x) << '\n';

    ea::particles::Particle swarm[] = {{.x = 0, .y = 10, .vx = 1, .vy = 0}};
    ea::particles::advance(swarm, 0.5);
    std::cout << "ea::particles::advance(swarm, 0.5); swarm[0].vy\n    " << swarm[0].vy << '\n';

    try {
        std::cout << "ea::vectors::dot(x, std::span(x).first(3))\n    ";
        std::cout << ea::vectors::dot(x, std::span(x).first(3)) << '\n';
    } catch (const std::invalid_argument& error) {
        std::cout << "std::invalid_argument: " << error.what() << '\n';
    }
}
