//! Functions of place, time and state, which are evaluated at many points at once.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::interval::Interval;

/// The numbers of a function's arguments: x, y and z come first, then the time, then the state.
pub(crate) const TIME: usize = 3;
pub(crate) const STATE: usize = 4;
/// The state has up to 16 conserved variables, and then as many primitive ones.
pub(crate) const MOST_ARGUMENTS: usize = STATE + 32;
/// Where a function with no enclosure is sampled in a range. They are uneven, so as to miss a wave's zeros.
const SAMPLES: [f64; 4] = [0.0, 0.29, 0.57, 1.0];

/// What a [`Function`] is made of. Implement it if a closure is too slow, or if you can bound the function.
///
/// The arguments are numbered from 0: x, y, z, t, the conserved variables, and a system's primitive ones.
pub trait Formula: Send + Sync {
    /// Writes the value at each point. Each argument that it depends on has a value for each, or one for all.
    fn evaluate(&self, arguments: &[&[f64]], values: &mut [f64]);

    /// Whether it reads the argument of this number.
    fn depends_on(&self, argument: usize) -> bool;

    /// What it can be while each argument stays within its range. With this, no burst is too brief to be found.
    fn enclose(&self, _ranges: &[Interval]) -> Option<Interval> {
        None
    }

    /// Its parts that read none of the arguments `others`, and itself with those parts as arguments
    /// numbered from `first`. The parts are then evaluated once for many rows of a grid.
    fn separate(&self, _others: &[usize], _first: usize) -> Option<(Vec<Function>, Function)> {
        None
    }
}

/// A field, a velocity, an inflow or a source. A number converts into one. Cloning is cheap.
#[derive(Clone)]
pub struct Function(Arc<dyn Formula>);

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function").finish_non_exhaustive()
    }
}

/// A closure that reads its first `arguments` arguments, `N` of which are of the state.
struct ClosureFormula<F, const N: usize> {
    closure: F,
    arguments: usize,
}

impl<F: Fn([f64; 3], f64, [f64; N]) -> f64 + Send + Sync, const N: usize> Formula for ClosureFormula<F, N> {
    fn evaluate(&self, arguments: &[&[f64]], values: &mut [f64]) {
        for (point, value) in values.iter_mut().enumerate() {
            let argument = |number: usize| match arguments.get(number).filter(|_| number < self.arguments) {
                Some([only]) => *only,
                Some(each) => each[point],
                None => 0.0,
            };
            *value = (self.closure)(
                [0, 1, 2].map(argument),
                argument(TIME),
                std::array::from_fn(|k| argument(STATE + k)),
            );
        }
    }

    fn depends_on(&self, argument: usize) -> bool {
        argument < self.arguments
    }

    fn enclose(&self, _: &[Interval]) -> Option<Interval> {
        (self.arguments == 0).then(|| (self.closure)([0.0; 3], 0.0, [0.0; N]).into())
    }
}

/// A function with some of its arguments held at one value.
struct Held {
    function: Function,
    arguments: Range<usize>,
    value: f64,
}

impl Formula for Held {
    fn evaluate(&self, arguments: &[&[f64]], values: &mut [f64]) {
        let mut all = [std::slice::from_ref(&self.value); MOST_ARGUMENTS];
        (0..STATE)
            .filter(|number| !self.arguments.contains(number))
            .for_each(|number| all[number] = arguments[number]);
        self.function.evaluate(&all, values);
    }

    fn depends_on(&self, argument: usize) -> bool {
        !self.arguments.contains(&argument) && self.function.depends_on(argument)
    }

    fn enclose(&self, ranges: &[Interval]) -> Option<Interval> {
        let mut all = [self.value.into(); MOST_ARGUMENTS];
        (0..STATE)
            .filter(|number| !self.arguments.contains(number))
            .for_each(|number| all[number] = ranges[number]);
        self.function.0.enclose(&all)
    }
}

impl From<f64> for Function {
    fn from(value: f64) -> Self {
        Self::new(ClosureFormula { closure: move |_, _, []: [f64; 0]| value, arguments: 0 })
    }
}

impl Function {
    /// Any formula.
    pub fn new(formula: impl Formula + 'static) -> Self {
        Self(Arc::new(formula))
    }

    /// A steady function of `[x, y, z]`. An axis that the grid lacks is 0.
    pub fn of_place(function: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static) -> Self {
        Self::new(ClosureFormula { closure: move |place, _, []: [f64; 0]| function(place), arguments: TIME })
    }

    /// A function of `[x, y, z]` and `t`.
    pub fn of_place_and_time(function: impl Fn([f64; 3], f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::new(ClosureFormula {
            closure: move |place, time, []: [f64; 0]| function(place, time),
            arguments: STATE,
        })
    }

    /// A function of `[x, y, z]`, `t` and the first `N` variables: `[u]` for a tracer, or a system's
    /// conserved variables and then its primitive ones.
    pub fn of_state<const N: usize>(
        function: impl Fn([f64; 3], f64, [f64; N]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::new(ClosureFormula { closure: function, arguments: STATE + N })
    }

    /// See [`Formula::depends_on`].
    pub fn depends_on(&self, argument: usize) -> bool {
        self.0.depends_on(argument)
    }

    /// Whether it reads more than the first `count` variables of the state.
    pub(crate) fn reads_beyond(&self, count: usize) -> bool {
        (STATE + count..=MOST_ARGUMENTS).any(|argument| self.depends_on(argument))
    }

    pub(crate) fn reads_state(&self) -> bool {
        self.reads_beyond(0)
    }

    pub(crate) fn evaluate(&self, arguments: &[&[f64]], values: &mut [f64]) {
        self.0.evaluate(arguments, values);
    }

    /// The value at one place and time.
    pub(crate) fn at(&self, [x, y, z]: [f64; 3], time: f64) -> f64 {
        let mut value = [0.0];
        self.evaluate(&[&[x], &[y], &[z], &[time]], &mut value);
        value[0]
    }

    /// What it can be over ranges of x, y, z and t, if that is known.
    pub(crate) fn enclose(&self, ranges: [Interval; STATE]) -> Option<Interval> {
        self.0.enclose(&ranges)
    }

    /// The same, or else the range of some samples.
    pub(crate) fn estimate(&self, ranges: [Interval; STATE]) -> Interval {
        self.enclose(ranges).unwrap_or_else(|| self.sample(ranges))
    }

    fn sample(&self, ranges: [Interval; STATE]) -> Interval {
        let Some(wide) = ranges.iter().position(|range| range.width() > 0.0) else {
            let [x, y, z, time] = ranges.map(Interval::low);
            return self.at([x, y, z], time).into();
        };
        let [first, others @ ..] = SAMPLES.map(|share| {
            let mut narrower = ranges;
            narrower[wide] = ranges[wide].at(share).into();
            self.sample(narrower)
        });
        others.into_iter().fold(first, Interval::union)
    }

    /// See [`Formula::separate`].
    pub(crate) fn separate(&self, others: &[usize], first: usize) -> (Vec<Self>, Self) {
        self.0.separate(others, first).unwrap_or_else(|| (Vec::new(), self.clone()))
    }

    /// The function of place and time that it is while every variable of the state has this value.
    pub(crate) fn at_state(&self, value: f64) -> Self {
        self.held(STATE..MOST_ARGUMENTS, value)
    }

    /// The same for one coordinate of a function that does not read the state.
    pub(crate) fn at_coordinate(&self, axis: usize, value: f64) -> Self {
        self.held(axis..axis + 1, value)
    }

    fn held(&self, arguments: Range<usize>, value: f64) -> Self {
        let is_read = arguments.clone().any(|argument| self.depends_on(argument));
        if is_read { Self::new(Held { function: self.clone(), arguments, value }) } else { self.clone() }
    }

    pub(crate) fn varies_in_space(&self) -> bool {
        (0..TIME).any(|axis| self.depends_on(axis))
    }
}
