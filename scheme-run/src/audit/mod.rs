//! Examines another program.
