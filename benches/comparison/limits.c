/* Prints what one core can do in a second: multiply-adds in f64, and bytes read plus written. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef double vector __attribute__((vector_size(BITS / 8)));
/* Enough independent chains to hide the latency, and few enough to stay in registers. */
enum { CHAINS = 12, TURNS = 1 << 21, CELLS = 1 << 25 };
volatile double factor = 0.5, sink;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static double multiply_adds(void) {
    vector chains[CHAINS], a = (vector){0} + factor;
    for (int k = 0; k < CHAINS; k++) chains[k] = a + k;
    double start = now();
    for (int turn = 0; turn < TURNS; turn++)
#pragma GCC unroll 12
        for (int k = 0; k < CHAINS; k++) chains[k] = chains[k] * a + a;
    for (int k = 0; k < CHAINS; k++)
        for (int lane = 0; lane < BITS / 64; lane++) sink = chains[k][lane];
    return (double)TURNS * CHAINS * (BITS / 64) / (now() - start);
}

static double bytes(double *field) {
    double start = now(), a = factor;
    for (long i = 0; i < CELLS; i++) field[i] = field[i] * a + a;
    sink = field[rand() % CELLS];
    return 2.0 * sizeof(double) * CELLS / (now() - start);
}

int main(void) {
    double *field = calloc(CELLS, sizeof(double)), best[2] = {0, 0};
    if (!field) return 1;
    for (int sample = 0; sample < 40; sample++) best[0] = fmax(best[0], multiply_adds());
    for (int sample = 0; sample < 6; sample++) best[1] = fmax(best[1], bytes(field));
    printf("%g %g\n", best[0], best[1]);
}
