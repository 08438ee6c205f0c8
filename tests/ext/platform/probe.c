/* Reads four vectors, and writes the result of each operation of ext/platform on them. */
#include <stdio.h>

#include "atomics.h"
#include "bits.h"
#include "lanes.h"

int main(void) {
    Lanes given[4];
    while (fread(given, sizeof given, 1, stdin)) {
        Lanes a = given[0], b = given[1], x = given[2], y = given[3];
        float first = *(float *)&y;
        Lanes results[] = {
            lanes_splat(first), lanes_add(a, b), lanes_sub(a, b), lanes_mul(a, b),
            lanes_divide(a, x), lanes_scale(a, first), lanes_mad(a, b, x), lanes_max(a, b),
            lanes_min(a, b), lanes_if_above(a, b, x), lanes_select(a, b, x, y),
            lanes_next_turn(a, first), lanes_splat(lanes_sum(a)), lanes_splat(lanes_same(a, b)),
        };
        fwrite(results, sizeof results, 1, stdout);
    }
    for (int position = 0; position < 64; position++)
        if (bits_lowest((uint64_t)1 << position) != position
            || bits_lowest(UINT64_MAX << position) != position) return 1;

    uint8_t byte;
    uint64_t word;
    int64_t sum = INT64_C(1) << 40;
    shared_store8(&byte, 200);
    shared_store64(&word, UINT64_MAX);
    if (shared_load8(&byte) != 200 || shared_load64(&word) != UINT64_MAX) return 2;
    if (shared_swap_if(&word, 0, 5) || !shared_swap_if(&word, UINT64_MAX, 7) || word != 7) return 3;
    if (shared_add(&sum, 3) != INT64_C(1) << 40 || sum != (INT64_C(1) << 40) + 3) return 4;
    return 0;
}
