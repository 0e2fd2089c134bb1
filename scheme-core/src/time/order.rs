//! The one account of why a run has a lower order of accuracy than its scheme.

/// Something that holds the order down.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    SplitAxes,
    SplitDiffusion,
    SplitSource,
    NonUniformGrid,
    PaddedStencil,
    MixingRatio,
    ExtrapolatedOutflow,
    UpwindBoundary,
    /// With the order that the method then has.
    FrozenVelocity(usize),
    LevelsAcrossSweeps,
    LevelsInUnsteadyFlow,
    FrozenWaveSpeed,
    MeanFaceState,
    /// With its order on a non-linear equation.
    TimeMethod(usize),
    Limiter,
    ViscousFlux,
    /// With the scheme's order.
    Diffusivity(usize),
}

impl Cause {
    /// The order that it allows, and why.
    fn limit(self) -> (usize, &'static str) {
        match self {
            Self::SplitAxes => (2, "the axes are swept in turn"),
            Self::SplitDiffusion => (2, "diffusion is split from the flow"),
            Self::SplitSource => (2, "the source is split from the flow"),
            Self::NonUniformGrid => (2, "the grid is non-uniform"),
            Self::PaddedStencil => (2, "the stencil is padded at walls and coasts"),
            Self::MixingRatio => (2, "a mixing ratio is averaged over what a cell held before"),
            Self::ExtrapolatedOutflow => (9, "the outflow is extrapolated from nine cells at most"),
            Self::UpwindBoundary => (1, "the flux through an open boundary is the upwind one"),
            Self::FrozenVelocity(order) => (order, "each face's flux ignores how the flow varies"),
            Self::LevelsAcrossSweeps => {
                (1, "earlier time levels are advected through the other axes' sweeps")
            }
            Self::LevelsInUnsteadyFlow => (1, "earlier time levels are moved by the present flow"),
            Self::FrozenWaveSpeed => {
                (2, "a one-step flux assumes a constant wave speed, whatever its stencil")
            }
            Self::MeanFaceState => {
                (2, "in more than one dimension a face's flux is taken from its mean state")
            }
            Self::TimeMethod(order) => (order, "that is the time method's order on a non-linear equation"),
            Self::Limiter => (2, "the limiter flattens extrema"),
            Self::ViscousFlux => (2, "the viscous flux has two points"),
            Self::Diffusivity(order) => {
                (order - order % 2, "an odd stencil loses an order at a fixed diffusivity")
            }
        }
    }
}

/// An order of accuracy on smooth data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Order {
    pub value: usize,
    /// Why it is not the scheme's own, if it is not.
    pub reason: Option<&'static str>,
}

impl Order {
    /// What is left of a scheme's order. Each cause comes with whether it applies.
    pub fn of(own: usize, causes: impl IntoIterator<Item = (bool, Cause)>) -> Self {
        let limits = causes.into_iter().filter(|(applies, _)| *applies).map(|(_, cause)| cause.limit());
        match limits.filter(|limit| limit.0 < own).min_by_key(|limit| limit.0) {
            Some((value, reason)) => Self { value, reason: Some(reason) },
            None => Self { value: own, reason: None },
        }
    }
}
