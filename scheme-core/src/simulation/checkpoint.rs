//! What a simulation needs, besides its state, to go on bit for bit.

/// Plain numbers to store beside a state. See [`Simulation::resume`](super::Simulation::resume).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Checkpoint {
    /// The steps taken since the first start.
    pub steps: u64,
    /// The time reached.
    pub time: f64,
    /// The usual step.
    pub dt: f64,
    /// The step since which all have had that length.
    pub origin_step: u64,
    /// The time of that step.
    pub origin_time: f64,
    /// The share of a step that the last one was, if it was cut short.
    pub short_step: Option<f64>,
    /// The step, if it was shortened for the sake of a source or of what comes later.
    pub shortened_dt: Option<f64>,
    /// What the method remembers, such as earlier time levels.
    pub memory: Vec<Vec<f64>>,
}

/// How a problem that is resumed differs from the one that was stopped, apart from its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// The run goes on as if it had never stopped.
    Nothing,
    /// The flow, an inflow, a source or the diffusivity differs. A chosen step is chosen again, unless it
    /// depended on the initial field.
    Inputs,
    /// The method, the step or the precision differs. What the method remembered is dropped too.
    Method,
}

impl Checkpoint {
    /// Whether the method's next step follows from its last.
    pub(super) fn is_continued(&self, change: Change) -> bool {
        change != Change::Method && self.short_step.is_none()
    }
}
