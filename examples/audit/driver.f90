program driver
    use advect, only: advect_step ! the step to be audited
    implicit none
    integer :: n, steps, k
    double precision :: c, u(1024), next(1024)
    read *, n, c, steps
    read *, u(:n)
    do k = 1, steps; call advect_step(n, c, u(:n), next(:n)); u(:n) = next(:n); end do
    print '(es25.16e3)', u(:n)
end program driver
