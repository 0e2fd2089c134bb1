//! A planned copy of cells between the ranks' arrays.

use std::ops::Range;

use super::{Parcel, Team};
use crate::Float;
use crate::error::{Result, refuse};

/// Indices of the whole grid, x first.
pub(super) type Cuboid = [Range<isize>; 3];

/// The runs of neighbouring values in an array that make up a parcel.
type Runs = Vec<Range<usize>>;

/// A copy that every rank of a team takes part in. It can be run many times.
#[derive(Debug)]
pub struct Route {
    team: Team,
    /// The lengths of this rank's source and target.
    lengths: [usize; 2],
    /// What stays on this rank: where it is read, and where written.
    own: [Runs; 2],
    outgoing: Vec<Runs>,
    incoming: Vec<Runs>,
    sends: Vec<Parcel>,
    receives: Vec<Parcel>,
}

fn size(cuboid: &Cuboid) -> usize {
    cuboid.iter().map(ExactSizeIterator::len).product()
}

/// The parts of `wanted` that `given` covers, each as it lies in the former and in the latter.
fn overlaps(given: &Cuboid, wanted: &Cuboid, periods: [Option<isize>; 3]) -> Vec<[Cuboid; 2]> {
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let (given, wanted, period) = (&given[axis], &wanted[axis], periods[axis].unwrap_or(0));
        let laps = periods[axis]
            .map_or(0..=0, |period| wanted.start.div_euclid(period)..=wanted.end.div_euclid(period));
        let part = |lap: isize| {
            let there =
                wanted.start.max(given.start + lap * period)..wanted.end.min(given.end + lap * period);
            (!there.is_empty()).then(|| [there.start - lap * period..there.end - lap * period, there])
        };
        laps.filter_map(part).collect::<Vec<_>>()
    });
    let all = z.iter().flat_map(|z| {
        y.iter().flat_map(|y| x.iter().map(|x| [0, 1].map(|i| [x[i].clone(), y[i].clone(), z[i].clone()])))
    });
    all.collect()
}

/// The rows of one side of each part, in an array of `variables` times the cells `stored`.
fn runs(parts: &[[Cuboid; 2]], side: usize, stored: &Cuboid, variables: usize) -> Runs {
    let mut runs = Runs::new();
    for (variable, [x, y, z]) in
        (0..variables).flat_map(|variable| parts.iter().map(move |part| (variable, &part[side])))
    {
        for (k, j) in z.clone().flat_map(|k| y.clone().map(move |j| (k, j))) {
            let row = (k - stored[2].start) as usize * stored[1].len() + (j - stored[1].start) as usize;
            let start =
                variable * size(stored) + row * stored[0].len() + (x.start - stored[0].start) as usize;
            runs.push(start..start + x.len());
        }
    }
    runs
}

impl Route {
    pub(super) fn new(
        team: &Team,
        variables: usize,
        stored: &Cuboid,
        given: &dyn Fn(usize) -> Cuboid,
        wanted: &dyn Fn(usize) -> Cuboid,
        periods: [Option<isize>; 3],
    ) -> Self {
        let (me, target) = (team.rank(), wanted(team.rank()));
        let others = || (0..team.count()).filter(move |&rank| rank != me);
        let parcel = |rank: usize, runs: Runs| {
            (!runs.is_empty()).then(|| ((rank, vec![0.0; runs.iter().map(Range::len).sum()]), runs))
        };
        let (sends, outgoing) = others()
            .filter_map(|rank| {
                parcel(rank, runs(&overlaps(&given(me), &wanted(rank), periods), 0, stored, variables))
            })
            .unzip();
        let (receives, incoming) = others()
            .filter_map(|rank| {
                parcel(rank, runs(&overlaps(&given(rank), &target, periods), 1, &target, variables))
            })
            .unzip();
        let staying = overlaps(&given(me), &target, periods);
        let own = [runs(&staying, 0, stored, variables), runs(&staying, 1, &target, variables)];
        Self {
            team: team.clone(),
            lengths: [stored, &target].map(|cells| variables * size(cells)),
            own,
            outgoing,
            incoming,
            sends,
            receives,
        }
    }

    /// The length of this rank's target array.
    pub fn target_length(&self) -> usize {
        self.lengths[1]
    }

    fn post<T: Float>(
        &mut self,
        source: &[T],
        target_length: usize,
        meanwhile: &mut dyn FnMut(),
    ) -> Result<()> {
        if [source.len(), target_length] != self.lengths {
            return refuse(format!(
                "the arrays have {} and {target_length} values, but this block needs {:?}",
                source.len(),
                self.lengths
            ));
        }
        for ((_, parcel), runs) in self.sends.iter_mut().zip(&self.outgoing) {
            parcel.clear();
            runs.iter().for_each(|run| parcel.extend(source[run.clone()].iter().map(|value| value.to_f64())));
        }
        self.team.exchange(&self.sends, &mut self.receives, meanwhile)
    }

    fn unpack<T: Float>(&self, target: &mut [T]) {
        for ((_, parcel), runs) in self.receives.iter().zip(&self.incoming) {
            let mut values = parcel.iter();
            runs.iter().for_each(|run| {
                target[run.clone()]
                    .iter_mut()
                    .zip(&mut values)
                    .for_each(|(to, &from)| *to = T::from_f64(from))
            });
        }
    }

    /// Fills `target` from every rank's `source`.
    pub fn run<T: Float>(&mut self, source: &[T], target: &mut [T]) -> Result<()> {
        self.post(source, target.len(), &mut || ())?;
        self.own[0]
            .iter()
            .zip(&self.own[1])
            .for_each(|(from, to)| target[to.clone()].copy_from_slice(&source[from.clone()]));
        self.unpack(target);
        Ok(())
    }

    /// The same within one array. `meanwhile` is run while the parcels travel; it must not use the team.
    pub fn run_in_place<T: Float>(&mut self, values: &mut [T], meanwhile: &mut dyn FnMut()) -> Result<()> {
        self.post(values, values.len(), meanwhile)?;
        let moved = self.own[0].iter().zip(&self.own[1]).filter(|(from, to)| from != to);
        moved.for_each(|(from, to)| values.copy_within(from.clone(), to.start));
        self.unpack(values);
        Ok(())
    }
}
