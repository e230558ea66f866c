// A test with no framework: `test-c` compiles this file, and it passes if it exits with 0.
#undef NDEBUG
#include <assert.h>
#include <string.h>

#include "image.h"
#include "particles.h"
#include "vectors.h"

static void test_vectors(void) {
    const float x[] = {1, -2, 3, -4, 5, -6, 7, -8, 9};
    float dot, kept[9];
    size_t used;
    assert(ea_vectors_dot(x, 9, x, 9, &dot, NULL) == EA_OK && dot == 285);
    assert(ea_vectors_filter(x, 9, kept, 9, &used, NULL) == EA_OK && used == 5 && kept[4] == 9);
}

static void test_laplacian(void) {
    const float spot[9] = {[4] = 1};
    float edges[12];
    ea_error error;
    assert(ea_image_laplacian(spot, 9, 3, 3, edges, 12, NULL, &error) == EA_OK);
    assert(edges[0] == 0 && edges[4] == -4);
    assert(ea_image_laplacian(spot, 9, 4, 3, edges, 12, NULL, &error) == EA_ERROR_SIZE);
    assert(strstr(error.message, "must have 12 elements"));
}

static void test_advance(void) {
    ea_particles_Particle one = {.x = 0, .y = 10, .vx = 1, .vy = -2};
    assert(ea_particles_advance(&one, 1, 0.5f, -8, NULL) == EA_OK);
    assert(one.x == 0.5f && one.y == 9 && one.vy == -6);
}

int main(void) {
    test_vectors();
    test_laplacian();
    test_advance();
    return 0;
}
