//! The features, and the options that ask for each.

#[derive(Debug, PartialEq)]
pub struct Feature {
    /// A run has at most one feature of each kind.
    pub kind: &'static str,
    pub name: &'static str,
    /// `key=value`, with X, Y and U for the places and speed in the grid's units. The grid and the fields are made in `setup`.
    pub options: &'static str,
    /// A refusal names it if it has one of these words, parted by `|`.
    pub words: &'static str,
}

const fn feature([kind, name, options, words]: [&'static str; 4]) -> Feature {
    Feature { kind, name, options, words }
}

#[rustfmt::skip]
pub const FEATURES: &[Feature] = &[
    feature(["scheme", "explicit", "", "scheme"]),
    feature(["scheme", "implicit", "scheme=crank_nicolson", "scheme"]),
    feature(["scheme", "three levels", "scheme=leapfrog", "scheme"]),
    feature(["scheme", "method of lines", "scheme=space = -2..=1, time = ssprk3", "scheme"]),
    feature(["scheme", "weights in d", "scheme=old = -2..=2, diffusion", "scheme"]),
    feature(["scheme", "2-D formula", "scheme=lw_split", "two-dimensional|two axes"]),
    feature(["scheme", "hand-written", "scheme=smolarkiewicz", "method|scheme"]),
    feature(["scheme", "characteristics", "scheme=midpoint_spline", "method"]),
    feature(["scheme", "Hudson's", "scheme=maccormack", "method"]),
    feature(["limiter", "tvd", "limiter=tvd", "limiter"]),
    feature(["limiter", "mp", "limiter=mp", "limiter"]),
    feature(["limiter", "fct", "limiter=fct", "limiter"]),
    feature(["limiter", "superbee", "limiter=superbee", "limiter"]),
    feature(["bounds", "bounds", "bounds=1:2", "bounds"]),
    feature(["filter", "filter", "filter=shapiro", "filter"]),
    feature(["axes", "1-D", "", "axes"]),
    feature(["axes", "2-D", "", "axis|axes"]),
    feature(["axes", "3-D", "", "axis|axes"]),
    feature(["boundary", "open boundaries", "boundary=open", "open|periodic"]),
    feature(["boundary", "walls", "boundary=wall", "wall|periodic"]),
    feature(["mask", "land", "mask=1 - (0.4 < X < 0.55)*(Y < 0.6)", "land|mask"]),
    feature(["grid", "non-uniform", "", "uniform"]),
    feature(["grid", "sphere", "", "sphere|uniform"]),
    feature(["velocity", "varying flow", "vx=U*(1 + 0.4*sin(2*pi*X))", "velocity|--vx"]),
    feature(["velocity", "unsteady flow", "vx=U*(1 + 0.4*sin(2*pi*X))*cos(3*t)", "velocity|--vx"]),
    feature(["velocity", "flow from a file", "", "velocity|--vx"]),
    feature(["velocity", "stream function", "stream-function=U*U*(sin(pi*X)*sin(pi*Y))^2/pi", "velocity|stream-function"]),
    feature(["step", "semi-Lagrangian steps", "courant=1.7", "stable|Courant|c = |too long"]),
    feature(["form", "mixing ratio", "form=mixing-ratio", "mixing-ratio|--form"]),
    feature(["diffusion", "diffusion", "", "diffus|viscosity"]),
    feature(["source", "source", "", "source"]),
    feature(["tracers", "several tracers", "", "--initial"]),
    feature(["equation", "Burgers", "equation=burgers", "equation|advection|conservation laws|burgers"]),
    feature(["equation", "acoustics", "equation=acoustics", "equation|advection|conservation laws|acoustics"]),
    feature(["equation", "shallow water", "equation=shallow-water", "equation|advection|conservation laws|shallow"]),
    feature(["equation", "Euler", "equation=euler", "equation|advection|conservation laws|euler"]),
    feature(["precision", "f32", "precision=f32", "f64"]),
    feature(["threads", "threads", "", "threads"]),
    feature(["restart", "restart", "", "restart"]),
];

/// What one feature cannot do without, if nothing else of that kind is asked for.
const NEEDS: [[&str; 2]; 3] = [["2-D formula", "2-D"], ["sphere", "2-D"], ["stream function", "2-D"]];

#[derive(Clone, Debug)]
pub struct Combination(Vec<&'static Feature>);

impl Combination {
    /// These features, and what they need. `None` if there can be no such thing.
    pub fn of(features: impl IntoIterator<Item = &'static Feature>) -> Option<Self> {
        let asked = features.into_iter().try_fold(Self(Vec::new()), |all, feature| all.with(feature.name))?;
        let whole = NEEDS.iter().fold(asked, |all, [feature, need]| match all.with(need) {
            Some(more) if all.has(feature) => more,
            _ => all,
        });
        (!whole.has_all(["sphere", "1-D"])).then_some(whole)
    }

    /// `None` if it has one of that kind already.
    pub fn with(&self, name: &str) -> Option<Self> {
        let feature = FEATURES.iter().find(|feature| feature.name == name).unwrap();
        (!self.has_kind(feature.kind)).then(|| Self([&self.0[..], &[feature]].concat()))
    }

    pub fn without(&self, kind: &str) -> Self {
        Self(self.0.iter().copied().filter(|feature| feature.kind != kind).collect())
    }

    pub fn features(&self) -> &[&'static Feature] {
        &self.0
    }

    pub fn has(&self, name: &str) -> bool {
        assert!(FEATURES.iter().any(|feature| feature.name == name), "{name} is no feature");
        self.0.iter().any(|feature| feature.name == name)
    }

    pub fn has_all<const N: usize>(&self, names: [&str; N]) -> bool {
        names.iter().all(|name| self.has(name))
    }

    pub fn has_any<const N: usize>(&self, names: [&str; N]) -> bool {
        names.iter().any(|name| self.has(name))
    }

    pub fn has_kind(&self, kind: &str) -> bool {
        self.0.iter().any(|feature| feature.kind == kind)
    }

    pub fn title(&self) -> String {
        self.0.iter().map(|feature| feature.name).collect::<Vec<_>>().join(" + ")
    }
}
