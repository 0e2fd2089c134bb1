//! C++14: a header of templates, which also compiles for CUDA and HIP.

use super::c::{C, define, signature};
use super::program::{Builtin, Program};
use super::syntax::{Refusal, Syntax};

const CPP: Syntax = Syntax {
    reals: ["Real"; 2],
    constants: ["Real($digits)", "Real($digitsf)"],
    builtin: |builtin| match builtin {
        Builtin::Min => "$N_min<Real>",
        Builtin::Max => "$N_max<Real>",
        Builtin::Abs => "$N_abs<Real>",
        Builtin::Sqrt => "std::sqrt",
        Builtin::CopySign => "$N_copysign<Real>",
    },
    // A constant expression may leave nothing unset.
    arrays: ["Real $array[$length]{};", C.arrays[1]],
    refusal: Refusal::NotANumber("Real(NAN)"),
    ..C
};

/// Those of the standard library are not `constexpr`, or not for a device.
const HELPERS: [(Builtin, &str); 4] = [
    (Builtin::Min, "$N_min(Real a, Real b) { return a < b ? a : b; }"),
    (Builtin::Max, "$N_max(Real a, Real b) { return a > b ? a : b; }"),
    (Builtin::Abs, "$N_abs(Real a) { return a < Real(0) ? -a : a; }"),
    (Builtin::CopySign, "$N_copysign(Real a, Real b) { return (a < Real(0)) == (b < Real(0)) ? a : -a; }"),
];

const PREAMBLE: &str = "#ifndef MEPDE_EMITTED_$N
#define MEPDE_EMITTED_$N

#include <cmath>
#include <stddef.h>

// Define this first to use another mark, such as KOKKOS_FUNCTION.
#ifndef MEPDE_HOST_DEVICE
#if defined(__CUDACC__) || defined(__HIPCC__)
#define MEPDE_HOST_DEVICE __host__ __device__
#else
#define MEPDE_HOST_DEVICE
#endif
#endif

";

pub(super) fn print(program: &Program) -> Result<String, String> {
    let mut page = CPP.page(program);
    page.code(&CPP.fill(program, PREAMBLE, &[]));
    let kind = if program.uses(Builtin::Sqrt) { "inline" } else { "constexpr" };
    let start = format!("template <typename Real>\nMEPDE_HOST_DEVICE {kind}");
    for (_, helper) in HELPERS.iter().filter(|(builtin, _)| program.uses(*builtin)) {
        page.code(&format!("{start} Real {}\n\n", CPP.fill(program, helper, &[])));
    }
    for routine in &program.routines {
        let speller = CPP.speller(program, routine);
        define(&mut page, &speller, &format!("{start} {}", signature(&speller, "__restrict")));
    }
    page.code("#endif");
    Ok(page.finish())
}
