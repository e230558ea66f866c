cmake_minimum_required(VERSION 3.20)
project(kernel_tests LANGUAGES CXX)

# `test-cmake` puts the bindings on CMAKE_PREFIX_PATH.
find_package(ea_particles REQUIRED)
find_package(ea_vectors REQUIRED)
find_package(GTest REQUIRED)

add_executable(kernel_tests kernels_test.cpp)
target_link_libraries(kernel_tests PRIVATE ea::particles ea::vectors GTest::gtest_main)

enable_testing()
include(GoogleTest)
gtest_discover_tests(kernel_tests DISCOVERY_MODE PRE_TEST)
