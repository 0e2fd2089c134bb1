//! Each mistake gives one error, on the guilty tokens, with a remedy. This is a crate of its own
//! because trybuild compiles all of a crate's dependencies a second time.

#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
