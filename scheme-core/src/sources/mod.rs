//! Source terms.
