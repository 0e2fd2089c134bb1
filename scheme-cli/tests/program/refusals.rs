use crate::support::Folder;

#[test]
fn bad_input_is_named_and_exits_with_2() {
    let folder = Folder::new();
    for (arguments, words) in [
        ("derive 'old = [-1, 0, -1]'", "repeated"),
        ("derive 'old = []'", "empty"),
        ("derive 'old = -40..=40'", "limit of 65"),
        ("derive upwnd5", "upwind5"),
        ("derive 'flux = \"9^9^9^9*u[n,j]\"'", "limit"),
        ("run --initial x --cells 0", "zero cells"),
        ("run --initial x --cells 1000000000000000", "memory"),
        ("run --initial 'sqrt(x - 2)' --cells 9", "NaN"),
        ("run --initial 'sine(x)' --cells 9", "sin"),
        ("run --initial missing.npy", "missing.npy"),
    ] {
        folder.fails(2, arguments, words);
    }
    for (options, words) in [
        ("--scheme leapfrog --courant 1", "(-1, 1)"),
        ("--scheme ctcs4 --courant 1", "c = 1 on 10 cells"),
        ("--scheme lw_split", "two axes"),
        ("--courant NaN", "finite"),
        ("--vx 0/0", "NaN"),
        ("--courant 0.5 --dt 0.1", "give one"),
        ("--threads 0", "threads"),
        ("--output nowhere/out.npy", "folder"),
    ] {
        folder.fails(2, &format!("run --initial x --cells 10 {options}"), words);
    }
}

#[test]
fn a_run_that_blows_up_exits_with_1_and_keeps_the_earlier_output() {
    let folder = Folder::new();
    folder.write("out.csv", "earlier");
    folder.fails(
        1,
        "run --scheme downwind --allow-unstable --initial x --cells 10 --steps 9999 --output out.csv",
        "blew up",
    );
    assert_eq!(folder.read("out.csv"), b"earlier");
}
