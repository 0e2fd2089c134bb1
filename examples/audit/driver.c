#include <stdio.h>
void advect_step(size_t n, double c, const double *u, double *next); // the step to be audited
int main(void) {
    size_t n, steps;
    double c, u[2][1024];
    if (scanf("%zu %lf %zu", &n, &c, &steps) != 3 || n > 1024) return 1;
    for (size_t j = 0; j < n; j++) if (scanf("%lf", &u[0][j]) != 1) return 1;
    for (size_t k = 0; k < steps; k++) advect_step(n, c, u[k % 2], u[1 - k % 2]);
    for (size_t j = 0; j < n; j++) printf("%.17g\n", u[steps % 2][j]);
}
