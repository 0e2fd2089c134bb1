// Sixth-order first derivatives along the middle axis of a periodic array [SLABS][N][WIDTH], as one would write
// them by hand. The sizes are known to the compiler, and the compact system is factored beforehand.
// It reads u.bin, writes out.bin, and prints the best time in seconds.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define AT(j) u[(j) * WIDTH + i]
#define WRAPPED(j) AT(((j) + N) % N)
#if COMPACT
#define SUM(u) (7. / 9 * (u(j + 1) - u(j - 1)) + 1. / 36 * (u(j + 2) - u(j - 2)))
#else
#define SUM(u) (0.75 * (u(j + 1) - u(j - 1)) - 0.15 * (u(j + 2) - u(j - 2)) + 1. / 60 * (u(j + 3) - u(j - 3)))
#endif
#define ROWS(from, to) for (long j = from; j < to; j++) for (long i = 0; i < WIDTH; i++)

// Thomas's algorithm, with Sherman and Morrison's correction for the corners.
static const double alpha = 1. / 3;
static double inverse[N], ratio[N], spike[N], corner;

static void factor(void) {
    for (long j = 0; j < N; j++) {
        inverse[j] = 1 / (j == 0 ? 2 : 1 + (j == N - 1) * alpha * alpha - alpha * ratio[j - 1]);
        ratio[j] = alpha * inverse[j];
        spike[j] = (j == 0 ? -1 : (j == N - 1) * alpha - alpha * spike[j - 1]) * inverse[j];
    }
    for (long j = N - 2; j >= 0; j--) spike[j] -= ratio[j] * spike[j + 1];
    // Subnormal numbers would slow it.
    for (long j = 0; j < N; j++) if (spike[j] * spike[j] < 1e-80) spike[j] = 0;
    corner = 1 / (1 + spike[0] - alpha * spike[N - 1]);
}

static void solve(double *restrict v) {
    double share[WIDTH];
    ROWS(0, 1) v[i] *= inverse[0];
    ROWS(1, N) v[j * WIDTH + i] = v[j * WIDTH + i] * inverse[j] - ratio[j] * v[(j - 1) * WIDTH + i];
    for (long j = N - 2; j >= 0; j--)
        for (long i = 0; i < WIDTH; i++) v[j * WIDTH + i] -= ratio[j] * v[(j + 1) * WIDTH + i];
    ROWS(0, 1) share[i] = corner * (v[i] - alpha * v[(N - 1) * WIDTH + i]);
    ROWS(0, N) v[j * WIDTH + i] -= share[i] * spike[j];
}

__attribute__((noinline)) static void derivative(const double *restrict u, double *restrict v) {
    for (long slab = 0; slab < SLABS; slab++, u += N * WIDTH, v += N * WIDTH) {
        ROWS(0, 3) v[j * WIDTH + i] = SUM(WRAPPED);
        ROWS(3, N - 3) v[j * WIDTH + i] = SUM(AT);
        ROWS(N - 3, N) v[j * WIDTH + i] = SUM(WRAPPED);
        if (COMPACT) solve(v);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(void) {
    const size_t count = (size_t)SLABS * N * WIDTH;
    double *u = malloc(count * sizeof *u), *v = malloc(count * sizeof *v), best = 1e9;
    if (!u || !v || fread(u, sizeof *u, count, fopen("u.bin", "rb")) != count) return 1;
    factor();
    derivative(u, v);
    for (double start = now(); now() < start + 0.2;) {
        double call = now();
        derivative(u, v);
        call = now() - call;
        best = call < best ? call : best;
    }
    printf("%g\n", best);
    return fwrite(v, sizeof *v, count, fopen("out.bin", "wb")) != count;
}
