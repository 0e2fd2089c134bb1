//! Domain decomposition: which rank owns which cells, and the messages between ranks.

pub(crate) mod block;
pub(crate) mod partition;
pub(crate) mod route;
pub(crate) mod team;
pub(crate) mod threads;
