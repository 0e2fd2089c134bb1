! QUICKEST (Leonard 1979), typed in by hand. It has one misprint, for `mepde audit` to find.
module advect
    implicit none
contains
    subroutine advect_step(n, c, u, next)
        integer, intent(in) :: n
        double precision, intent(in) :: c, u(n)
        double precision, intent(out) :: next(n)
        double precision :: behind(n), here(n), ahead(n), flux(n)

        if (c >= 0) then
            behind = cshift(u, -1); here = u; ahead = cshift(u, 1)
        else
            behind = cshift(u, 2); here = cshift(u, 1); ahead = u
        end if
        flux = c * ((here + ahead) / 2 - abs(c) * (ahead - here) / 2 &
            - (1 + c**2) * (ahead - 2 * here + behind) / 6)
        next = u - (flux - cshift(flux, -1))
    end subroutine advect_step
end module advect
