export const CMAKE_HINT = 'install CMake 3.20 or later, as with `apt install cmake`';
