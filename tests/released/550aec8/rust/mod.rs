//! Programs that between them use every public item and macro key of release 550aec8.
//!
//! A turbofish, as in `same::<usize>`, pins a type. Prose is only required to be there, and a list of
//! names may grow.

mod algebra;
mod attribute;
mod audits;
mod catalogue;
mod characteristics;
mod declarations;
mod generated;
mod laws;
mod limiters;
mod measures;
mod methods;
#[cfg(feature = "mpi")]
mod mpi;
mod numbers;
mod periodic;
mod ranks;
mod runs;
mod sources;
mod traits;
mod transport;
mod verify;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn scheme(declaration: &str) -> scheme_core::Scheme {
    declaration.parse().unwrap()
}

fn limiter(name: &str) -> scheme_core::limiters::AnyLimiter {
    name.parse().unwrap()
}

/// Values between 0.1 and 0.9 that have no symmetry.
fn rough(cells: usize) -> Vec<f64> {
    (0..cells).map(|j| 0.5 + 0.4 * (0.7 * j as f64 + 0.05 * (j * j) as f64).sin()).collect()
}

#[track_caller]
fn is_prose(text: &str) {
    assert!(text.contains(char::is_alphabetic), "{text:?} says nothing");
}

#[track_caller]
fn includes<T: AsRef<str>>(names: impl IntoIterator<Item = T>, released: &str) {
    let names: Vec<T> = names.into_iter().collect();
    for wanted in released.split_whitespace() {
        assert!(names.iter().any(|name| name.as_ref() == wanted), "{wanted} is gone");
    }
}
