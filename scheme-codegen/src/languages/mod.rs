//! Schemes as source files in other languages.
