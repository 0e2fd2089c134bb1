//! The file of a stencil.

mod elimination;
mod header;
mod operator;
mod row;
mod uneven;

use scheme_codegen::StencilDerivation;
use scheme_codegen::languages::program::Program;

use operator::WholeOperator;
use row::Row;

pub(super) fn write(derivation: &StencilDerivation, blank: Program) -> Program {
    let stencil = derivation.stencil();
    let mut routines = Row::interior(stencil).routines();
    routines.extend(WholeOperator::of(stencil).iter().flat_map(WholeOperator::routines));
    Program { header: header::header(derivation, &blank.name), routines, principal: "apply", ..blank }
}
