#include <gtest/gtest.h>

#include <array>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "particles.hpp"
#include "vectors.hpp"

// Around the width of a vector, where a loop hands over to its tail.
class AwkwardLength : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Vectors, AwkwardLength, testing::Values(0, 1, 7, 8, 9, 100));

TEST_P(AwkwardLength, DotAddsUpSquares) {
    const int n = GetParam();
    std::vector<float> x(static_cast<std::size_t>(n));
    std::iota(x.begin(), x.end(), 1.0f);
    EXPECT_EQ(ea::vectors::dot(x, x), static_cast<float>(n * (n + 1) * (2 * n + 1) / 6));
}

TEST(Vectors, DotRefusesArraysOfDifferentLengths) {
    const std::vector<float> longer(8), shorter(3);
    EXPECT_THROW(static_cast<void>(ea::vectors::dot(longer, shorter)), std::invalid_argument);
}

TEST(Vectors, FilterIntoReturnsTheWrittenPartOfTheBuffer) {
    const std::array<float, 4> x{1, -2, 3, -4};
    std::array<float, 6> buffer{9, 9, 9, 9, 9, 9};
    const auto kept = ea::vectors::filter_into(x, buffer);
    EXPECT_EQ(kept.data(), buffer.data());
    EXPECT_EQ(kept.size(), 2u);
    EXPECT_EQ(buffer, (std::array<float, 6>{1, 3, 9, 9, 9, 9}));
}

TEST(Particles, FallUnderEarthsGravityByDefault) {
    std::vector<ea::particles::Particle> swarm{{.x = 0, .y = 10, .vx = 1, .vy = 0}};
    ea::particles::advance(swarm, 0.5);
    EXPECT_FLOAT_EQ(swarm[0].x, 0.5f);
    EXPECT_FLOAT_EQ(swarm[0].vy, -4.905f);
}
