/// What lies at both ends of an axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// What leaves by one end enters by the other.
    #[default]
    Periodic,
    /// Nothing crosses.
    Wall,
    /// The flow carries the field out, and an inflow value in.
    Open,
}
