//! Statements that solve a banded system in place. They pivot, for closures can give a pivot of zero.

use std::ops::RangeInclusive;

use scheme_codegen::languages::program::Index::{At, Cell, End};
use scheme_codegen::languages::program::{Builtin, Condition, Expr, Order, Shape, Statement};

use crate::emit::arithmetic::{integer, offset_name};

/// The array whose element `j` multiplies unknown `j + offset` in row `j`.
pub(super) fn diagonal(offset: i32) -> String {
    format!("a_{}", offset_name(offset))
}

pub(super) struct BandedSystem {
    pub diagonals: RangeInclusive<i32>,
    /// The rows less `n`.
    pub extra: i32,
    pub right_side: &'static str,
}

/// An array, and a row counted from `j`.
type Entry = (String, i32);

fn read((array, row): &Entry) -> Expr {
    Expr::element(array, Cell(*row))
}

fn set((array, row): &Entry, value: Expr) -> Statement {
    Statement::Store(array.clone(), Cell(*row), value)
}

impl BandedSystem {
    fn below(&self) -> i32 {
        -self.diagonals.start()
    }

    /// Exchanging rows fills as many more diagonals above as there are below.
    fn above(&self) -> i32 {
        self.diagonals.end() + self.below()
    }

    pub fn arrays(&self) -> Vec<Statement> {
        (-self.below()..=self.above())
            .map(|offset| Statement::Array(diagonal(offset), Shape::Line(self.extra)))
            .collect()
    }

    /// The entries of row `j + row` from column `j` on, and then its right side.
    fn entries(&self, row: i32) -> Vec<Entry> {
        let arrays = (0..=self.above()).map(|column| diagonal(column - row)).chain([self.right_side.into()]);
        arrays.map(|array| (array, row)).collect()
    }

    fn if_there_is(&self, row: i32, body: Vec<Statement>) -> Statement {
        Statement::If(Condition::Before(Cell(row), End(self.extra)), [body, Vec::new()])
    }

    fn pivot(&self, row: i32) -> Statement {
        let [upper, lower] = [0, row].map(|row| self.entries(row));
        let [kept, rival] =
            [&upper, &lower].map(|entries| Expr::Builtin(Builtin::Abs, vec![read(&entries[0])]));
        let exchange = upper.iter().zip(&lower).flat_map(|(upper, lower)| {
            let held = format!("held_{}", upper.0);
            [Statement::Let(held.clone(), read(upper)), set(upper, read(lower)), set(lower, Expr::name(held))]
        });
        self.if_there_is(
            row,
            vec![Statement::If(Condition::Less(kept, rival), [exchange.collect(), Vec::new()])],
        )
    }

    fn eliminate(&self, row: i32) -> Statement {
        let [upper, lower] = [0, row].map(|row| self.entries(row));
        let mut body = vec![Statement::Let("ratio".into(), read(&lower[0]) / read(&upper[0]))];
        let pairs = upper.iter().zip(&lower).skip(1);
        body.extend(pairs.map(|(upper, lower)| set(lower, read(lower) - Expr::name("ratio") * read(upper))));
        self.if_there_is(row, body)
    }

    pub fn solve(&self) -> Vec<Statement> {
        let rows = At(0)..End(self.extra);
        let cleared = (self.diagonals.end() + 1..=self.above()).map(|offset| Statement::ForEach {
            array: diagonal(offset),
            range: rows.clone(),
            value: integer(0),
        });
        let mut statements: Vec<_> = cleared.collect();
        if self.below() > 0 {
            let pivots = (1..=self.below()).map(|row| self.pivot(row));
            let body = pivots.chain((1..=self.below()).map(|row| self.eliminate(row))).collect();
            statements.push(Statement::Comment(
                "Gaussian elimination, with the largest pivot in each column.".into(),
            ));
            statements.push(Statement::Loop(rows.clone(), Order::Rising, body));
        }
        let unknown = |row: i32| (self.right_side.to_owned(), row);
        let substitute = |column: i32| {
            let known = read(&(diagonal(column), 0)) * read(&unknown(column));
            self.if_there_is(column, vec![set(&unknown(0), read(&unknown(0)) - known)])
        };
        let divide = set(&unknown(0), read(&unknown(0)) / read(&(diagonal(0), 0)));
        statements.push(Statement::Comment("Back substitution.".into()));
        statements.push(Statement::Loop(
            rows,
            Order::Falling,
            (1..=self.above()).map(substitute).chain([divide]).collect(),
        ));
        statements
    }
}
