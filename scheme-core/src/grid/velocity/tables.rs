//! A function on a lattice of places, whose parts are evaluated only as often as they change.
//!
//! A part that does not depend on time is tabulated once, along the axes on which it depends. One that depends on
//! neither y nor z is tabulated for each time. Only the rest is evaluated on every row.

use arrayvec::ArrayVec;

use crate::base::Function;
use crate::base::function::{STATE, TIME};

/// A function that falls into more parts than this is left whole.
const MOST_PARTS: usize = 64;
/// Tables that are kept may take the memory of so many fields.
const MOST_FIELDS: usize = 2;

/// The places along each axis.
pub(super) type Lattice = [Vec<f64>; 3];

#[derive(Debug)]
struct Table {
    part: Function,
    /// Its length along each axis, which is 1 if it does not vary.
    shape: [usize; 3],
    values: Vec<f64>,
}

/// Each table is a further argument of the later ones, and of the rest.
#[derive(Debug)]
pub(super) struct Tabulated {
    tables: Vec<Table>,
    /// So many of them never change.
    steady: usize,
    rest: Function,
}

impl Tabulated {
    pub fn new(function: &Function, lattice: &Lattice) -> Self {
        let mut split = Self { tables: Vec::new(), steady: 0, rest: function.clone() };
        if function.depends_on(TIME) {
            split.separate(vec![TIME], lattice);
            split.steady = split.tables.len();
            split.fill(0..split.steady, lattice, 0.0);
        }
        let across = split.tables.iter().zip(STATE..).filter(|(table, _)| table.shape[1..] != [1, 1]);
        split.separate(across.map(|(_, argument)| argument).chain([1, 2]).collect(), lattice);
        split
    }

    /// Makes tables of the parts that read none of these arguments, if there is room.
    fn separate(&mut self, arguments: Vec<usize>, lattice: &Lattice) {
        let (parts, rest) = self.rest.separate(&arguments, STATE + self.tables.len());
        let shape = |part: &Function| {
            let own = [0, 1, 2].map(|axis| if part.depends_on(axis) { lattice[axis].len() } else { 1 });
            let read = self.tables.iter().zip(STATE..).filter(|(_, argument)| part.depends_on(*argument));
            read.fold(own, |own, (table, _)| [0, 1, 2].map(|axis| own[axis].max(table.shape[axis])))
        };
        let shapes: Vec<_> = parts.iter().map(shape).collect();
        let size = |shape: &[usize; 3]| shape.iter().product::<usize>();
        let room = MOST_FIELDS * size(&lattice.each_ref().map(Vec::len));
        if parts.len() <= MOST_PARTS && shapes.iter().map(size).sum::<usize>() <= room + room / 8 {
            let table = |(part, shape)| Table { part, shape, values: vec![0.0; size(&shape)] };
            self.tables.extend(parts.into_iter().zip(shapes).map(table));
            self.rest = rest;
        }
    }

    pub fn set_time(&mut self, lattice: &Lattice, time: f64) {
        self.fill(self.steady..self.tables.len(), lattice, time);
    }

    fn fill(&mut self, tables: std::ops::Range<usize>, lattice: &Lattice, time: f64) {
        for number in tables {
            let [earlier @ .., Table { part, shape, values }] = &mut self.tables[..=number] else { return };
            for (row, values) in values.chunks_mut(shape[0]).enumerate() {
                evaluate(part, earlier, lattice, [0, row % shape[1], row / shape[1]], time, values);
            }
        }
    }

    /// The values along x from this place on, at the time that was set.
    pub fn evaluate(&self, lattice: &Lattice, first: [usize; 3], time: f64, values: &mut [f64]) {
        evaluate(&self.rest, &self.tables, lattice, first, time, values);
    }
}

fn evaluate(
    function: &Function,
    tables: &[Table],
    [x, y, z]: &Lattice,
    first: [usize; 3],
    time: f64,
    values: &mut [f64],
) {
    let [i, j, k] = first;
    let time = [time];
    let mut arguments = ArrayVec::<&[f64], { STATE + 2 * MOST_PARTS }>::new();
    arguments.extend([&x[i..][..values.len()], &y[j..=j], &z[k..=k], &time]);
    for Table { shape, values: table, .. } in tables {
        let [i, j, k] = [0, 1, 2].map(|axis| first[axis].min(shape[axis] - 1));
        arguments.push(&table[i + shape[0] * (j + shape[1] * k)..][..values.len().min(shape[0])]);
    }
    function.evaluate(&arguments, values);
}
