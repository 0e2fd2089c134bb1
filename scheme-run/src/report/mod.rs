//! A page that compares schemes.
