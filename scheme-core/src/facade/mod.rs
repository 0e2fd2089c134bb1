//! The public modules, which only re-export. They are arranged for users, and the other folders by layer.

pub mod characteristics;
pub mod laws;
pub mod limiters;
pub mod measures;
pub mod methods;
pub mod ranks;
pub mod sources;
pub mod transport;
