//! `scheme_run::run`, and the program as a function.

use std::path::PathBuf;

use scheme_core::measures::Errors;
use scheme_core::ndarray::ArrayD;
use scheme_core::ranks::on_threads;
use scheme_run::{
    Case, Error, Field, Next, Norms, Precision, Progress, Summary, Totals, run, run_among, run_watched,
};

use super::{Outcome, is_prose, rough};
use crate::recorded::{ROUNDING_IN_F32, same, same_within};

fn doubles(outcome: &scheme_run::Outcome) -> &[f64] {
    let Field::F64(values) = &outcome.field else { panic!("the field is not of f64") };
    values
}

#[test]
fn every_field_of_a_case_is_a_key_of_its_file() -> Outcome {
    let text = |text: &str| Some(String::from(text));
    let texts = |text: &str| vec![String::from(text)];
    let mut case = Case::default();
    case.scheme = text("upwind3");
    case.limiter = text("fct");
    case.bounds = text("0:1");
    case.low_order = text("upwind1");
    case.filter = text("shapiro");
    case.treatment = text("strang");
    case.allow_unstable = true;
    case.equation = text("advection");
    case.form = text("density");
    case.initial = texts("x");
    case.mask = text("x > 0");
    case.cells = vec![8_usize];
    case.domain = texts("0:2");
    case.boundary = texts("open");
    case.inflow = texts("t");
    case.vx = text("1");
    case.vy = text("2");
    case.vz = text("3");
    case.stream_function = text("y");
    case.diffusivity = Some(0.25_f64);
    case.viscosity = Some(0.125_f64);
    case.source = texts("-u");
    case.set = texts("a=1");
    case.select = texts("level=0");
    case.exact = text("x - t");
    case.courant = Some(0.5_f64);
    case.dt = Some(0.75_f64);
    case.time = Some(2.0_f64);
    case.steps = Some(3_u64);
    case.restart = Some(PathBuf::from("a.nc"));
    case.output = Some(PathBuf::from("b.nc"));
    case.every = Some(4_u64);
    case.plot = Some(PathBuf::from("c.png"));
    case.slice = text("z=0");
    case.threads = Some(2_usize);
    case.precision = Some(Precision::F64);
    case.simd = text("sse2");
    let file = r#"
        scheme = "upwind3"
        limiter = "fct"
        bounds = [0, 1]
        low-order = "upwind1"
        filter = "shapiro"
        treatment = "strang"
        allow-unstable = true
        equation = "advection"
        form = "density"
        initial = "x"
        mask = "x > 0"
        cells = 8
        domain = "0:2"
        boundary = ["open"]
        inflow = "t"
        vx = 1
        vy = 2
        vz = 3
        stream_function = "y"
        diffusivity = 0.25
        viscosity = 0.125
        source = "-u"
        set = { a = 1 }
        select = { level = 0 }
        exact = "x - t"
        courant = 0.5
        dt = 0.75
        time = 2
        steps = 3
        restart = "a.nc"
        output = "b.nc"
        every = 4
        plot = "c.png"
        slice = "z=0"
        threads = 2
        precision = "f64"
        simd = "sse2"
    "#;
    assert_eq!(Case::from_toml(file)?, case);
    assert_eq!(Case::from_toml(&case.to_toml()?)?, case);
    Ok(())
}

#[test]
fn a_run_and_its_summary() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("case.toml");
    let options = "initial = 'sin(x)'\nexact = 'exp(-t/100)*sin(x - t)'\ninflow = '-sin(t)'\nboundary = 'open'\n\
                   diffusivity = 0.01\ncells = 10\noutput = 'end.nc'";
    std::fs::write(&path, options)?;
    let changes = Case::from_options([(String::from("time"), vec![String::from("0.3")])])?;
    let outcome = run(&Case::read(&path)?.overridden_by(&changes)?)?;
    same::<(&[f64], &[Vec<f64>])>((doubles(&outcome), &outcome.centres));

    let summary: Summary = outcome.summary;
    is_prose(&summary.to_string());
    same::<[&String; 3]>([&summary.equation, &summary.scheme, &summary.limiter]);
    same::<([usize; 3], &[usize])>(([summary.order, summary.land_cells, summary.ranks], &summary.cells));
    same::<(u64, u64, Option<u64>)>((summary.steps, summary.first_step, summary.diffusion_sub_steps));
    same::<[f64; 5]>([summary.dt, summary.courant, summary.time, summary.min, summary.max]);
    same::<[f64; 2]>([summary.mass_initial, summary.mass_final]);
    same::<[Option<f64>; 2]>([summary.inflow, summary.outflow]);
    let Norms { l1, rms, max, dissipation, dispersion, .. } = summary.error.unwrap();
    same::<[f64; 5]>([l1, rms, max, dissipation, dispersion]);
    let Totals { name, min, max, mass_initial, mass_final, .. } = summary.variables[0].clone();
    same::<(String, [f64; 4])>((name, [min, max, mass_initial, mass_final]));
    assert!(summary.precision == Precision::default() && summary.seconds >= 0.0_f64);
    assert!(summary.written[0].ends_with("end.nc") && folder.path().join("end.nc").exists());
    is_prose(&summary.simd);
    summary.notes.iter().for_each(|note: &String| is_prose(note));
    assert_eq!(Norms::from(Errors::between(&[1.0], &[3.0])).max, 2.0);
    Ok(())
}

#[test]
fn an_array_in_single_precision() -> Outcome {
    let mut case = Case::from_toml("vx = 1\nvy = -0.5\ncourant = 0.5\nsteps = 3")?;
    case.initial = vec![case.array("dye", ArrayD::from_shape_vec(vec![3, 4], rough(12))?)];
    case.precision = Some(Precision::F32);
    let Field::F32(values) = run(&case)?.field else { panic!("the field is not of f32") };
    same_within::<Vec<f32>>(ROUNDING_IN_F32, values);
    Ok(())
}

#[test]
fn a_watcher_stops_a_run() -> Outcome {
    for (next, files) in [(Next::Abandon, 0), (Next::Save, 1)] {
        let folder = tempfile::tempdir()?;
        let mut case =
            Case::from_toml("initial = 'x'\nvx = '2 + sin(2*pi*x)'\ncells = 4096\nsteps = 1000000000")?;
        case.output = Some(folder.path().join("end.nc"));
        let stopped = run_watched(&case, &mut |Progress { steps, time, share, .. }| {
            assert!(time >= 0.0_f64 && (0.0..1.0_f64).contains(&share));
            if steps > 0_u64 { next } else { Next::Continue }
        });
        assert!(matches!(stopped, Err(Error::Failed(_))));
        assert_eq!(folder.path().read_dir()?.count(), files);
    }
    Ok(())
}

#[test]
fn a_run_on_ranks() -> Outcome {
    let case = Case::from_toml("initial = 'x*x'\ncells = 16\nvx = '2 + sin(2*pi*x)'\ndt = 0.01\nsteps = 4")?;
    for outcome in on_threads(2, |team| run_among(&case, &team, &mut |_| Next::Continue)) {
        let outcome = outcome?;
        same((doubles(&outcome), outcome.summary.ranks));
    }
    Ok(())
}

#[test]
fn errors() {
    assert!(matches!(Error::from(scheme_core::Error::Memory(1)), Error::BadInput(_)));
    is_prose(&Error::Failed(String::from("a cause")).to_string());
}

#[test]
fn the_program_as_a_function() -> Outcome {
    let folder = tempfile::tempdir()?;
    let source = folder.path().join("upwind1.c");
    let words = ["mepde", "emit", "upwind1", "--lang", "c", "--output"].map(Into::into);
    assert_eq!(scheme_cli::main(words.into_iter().chain([source.clone().into_os_string()])), 0_u8);
    assert!(source.exists());
    Ok(())
}
