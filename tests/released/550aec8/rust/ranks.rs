//! `scheme_core::ranks`, with threads for ranks.

use std::ops::Range;

use scheme_core::laws::{Setup, Solver, System};
use scheme_core::measures::Errors;
use scheme_core::ndarray::Array3;
use scheme_core::ranks::{Block, Parcel, Ranks, Route, Sharing, Team, on_threads};
use scheme_core::transport::{Flow, Transport, TransportPlan, Values};
use scheme_core::{Boundary, Error};

use super::{Outcome, rough, scheme};
use crate::recorded::same;

/// The first of two ranks, whose peer always has the same values.
struct Mirrored;

impl Ranks for Mirrored {
    fn rank(&self) -> usize {
        0
    }
    fn count(&self) -> usize {
        2
    }
    fn largest(&self, _values: &mut [f64]) {}
    fn exchange(&self, sends: &[Parcel], receives: &mut [Parcel], meanwhile: &mut dyn FnMut()) {
        receives.clone_from_slice(sends);
        meanwhile();
    }
}

#[test]
fn ranks_of_ones_own() -> Outcome {
    let mut received: [Parcel; 1] = [(1, vec![0.0])];
    Mirrored.exchange(&[(1, vec![2.0])], &mut received, &mut || Mirrored.largest(&mut []));
    let team = Team::new(Mirrored);
    assert_eq!((team.rank(), team.count()), (Mirrored.rank(), Mirrored.count()));

    let block = Block::weighted(&team, &[4], &[1.0])?;
    let mut route: Route = block.route(0, |own| vec![own.start, own.end % 4]);
    let mut fetched = Array3::<f32>::zeros((1, 2, 1));
    let mut has_worked = false;
    route.pack(Array3::from_shape_vec((1, 2, 1), vec![5.0_f32, 6.0])?.view());
    route.exchange(block.team(), &mut || has_worked = true)?;
    route.unpack(fetched.view_mut(), |value| value as f32);
    assert!(has_worked);
    assert_eq!(fetched.as_slice(), Some(&[5.0, 5.0][..]));
    Ok(())
}

#[test]
fn agreements() {
    let found = on_threads(3, |team| -> Result<_, Error> {
        let rank = team.rank() as f64;
        let largest: [f64; 2] = team.largest([rank, -rank])?;
        let total: f64 = team.total([rank, 0.5].into_iter().collect())?;
        let any: bool = team.any(team.rank() == 2)?;
        let error = Errors::among(&team, &[rank], &[0.5])?.l1;
        Ok((largest, total, any, error, team.conclude((team.rank() == 1).then(|| "it failed".into()))))
    });
    same(found);
}

#[test]
fn transport_on_blocks() {
    let found = on_threads(2, |team| -> Result<_, Error> {
        let block = Block::new(&team, &[12])?;
        let own: Range<usize> = block.own(0);
        let plan =
            TransportPlan::new(&scheme("order = 3"), block.whole_shape()).boundaries(&[Boundary::Open]);
        let mut transport: Transport<f64, Team> = plan.build_on(&block)?;
        let mut field = rough(12)[own].to_vec();
        let flow = Flow::new([Values::uniform(&1.4)]).inflow(&|_| 0.5);
        transport.advance(&mut [&mut field], Values::uniform(&1.0), &flow, 2)?;
        let budget = transport.total_budget(0)?;
        Ok((block.shape(), budget.inflow, budget.outflow, block.collect(&[0..12, 0..1, 0..1], &field)?))
    });
    same(found);
}

#[test]
fn a_conservation_law_on_blocks() -> Outcome {
    fn stepped<S: Sharing>(mut solver: Solver<f64, S>, mut state: Vec<f64>) -> Result<Vec<f64>, Error> {
        solver.advance(&mut state, 0.0, 0.1, 0.8)?;
        Ok(state)
    }

    let setup = Setup::new(&System::burgers(), &scheme("order = 3"));
    let parts = on_threads(2, |team| {
        let block = Block::new(&team, &[16]).unwrap();
        stepped(setup.build_on(&block).unwrap(), rough(16)[block.own(0)].to_vec()).unwrap()
    });
    assert_eq!(parts.concat(), stepped(setup.build(&[16])?, rough(16))?);
    same(parts);
    Ok(())
}
