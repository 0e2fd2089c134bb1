"""Deriving, listing, verifying and emitting."""

import json
import pickle
import runpy
import subprocess
import sys
from fractions import Fraction

import mepde
import numpy as np
import sympy

# The logarithm of a ratio of small errors magnifies their rounding.
ORDER = 1e-6


def test_the_public_names():
    names = "Budget Check Interval Listing Norms Report Result Scheme Stepper Survey Totals Transport"
    assert {*names.split(), "derive", "emit", "run", "schemes", "verify"} <= set(mepde.__all__)
    assert isinstance(mepde.__version__, str)


def test_records_are_made_by_position_or_by_name():
    assert mepde.Interval(0, 1, False, True) == mepde.Interval(min=0, max=1, min_open=False, max_open=True)
    assert mepde.Check("a", True, "b") == mepde.Check(name="a", passed=True, detail="b")
    assert mepde.Listing("a", 1, "b", "c") == mepde.Listing(
        name="a", order=1, stable="b", source="c", caveat=None
    )
    assert mepde.Norms(1, 2, 3, 4, 5) == mepde.Norms(l1=1, rms=2, max=3, dissipation=4, dispersion=5)
    assert mepde.Totals("a", 1, 2, 3, 4) == mepde.Totals(name="a", min=1, max=2, mass_initial=3, mass_final=4)
    assert mepde.Survey(courant=1, divergence=2) == mepde.Budget(inflow=1, outflow=2) == (1, 2)


def test_a_scheme(same):
    scheme = mepde.derive(scheme="upwind3")
    same(scheme.name, scheme.declaration, scheme.order, scheme.variables, scheme.sampled)
    same([(one.min, one.max, one.min_open, one.max_open) for one in scheme.stable])
    same(scheme.weights(Fraction(1, 3)), scheme.flux(0.1), scheme.carry(0.5), scheme.eta(0.5))
    assert isinstance(mepde.Scheme(scheme=scheme), mepde.Scheme)
    assert pickle.loads(pickle.dumps(scheme)).declaration == eval(repr(scheme)).declaration
    assert scheme.declaration in str(scheme)
    assert "<math" in scheme._repr_html_()


def test_diffusion_unknowns_and_a_plane(same):
    scheme = mepde.derive('unknowns = [a], diffusion, flux = "c*u[n,j] + a*(u[n,j+1] - u[n,j])"')
    at = {"c": 0.4, "d": 0.1}
    same(scheme.weights(**at), scheme.flux(**at), scheme.carry(**at), scheme.unknowns(**at))
    same(scheme.eta(**at, terms=2), scheme.variables)
    plane = mepde.derive("upwind_direct")
    same(plane.weights(0.25, 0.5), plane.eta(0.25, 0.5, terms=1), plane.variables, plane.sampled)


def test_formulas():
    c = sympy.Symbol("c")
    scheme = mepde.derive('unknowns = [a], flux = "a*u[n,j]"')
    assert scheme.weights() == {"new": {0: 1}, "old": {-1: c, 0: 1 - c}}
    assert (scheme.flux(), scheme.carry(), scheme.unknowns()) == ({"old": {0: c}}, {"old": 1}, {"a": c})
    assert scheme.eta(terms=1) == {2: 1 - c}


def test_listings(same):
    listings = {listing.name: listing for listing in mepde.schemes()}
    for name in ("upwind5", "revfct", "convective_fourier"):
        same(listings[name].order, listings[name].stable, bool(listings[name].source))
    assert listings["revfct"].caveat and listings["upwind5"].caveat is None


def test_verification(same, tmp_path):
    report = mepde.verify(scheme="upwind3", order=3, courant=0.4, plot=tmp_path / "orders.svg")
    assert isinstance(report, mepde.Report) and report and report.passed and str(report)
    assert report.checks and all(check.name and check.passed and check.detail for check in report.checks)
    assert "<svg" in (tmp_path / "orders.svg").read_text()
    same(report.errors)
    same(report.observed_order, within=ORDER)
    assert not mepde.verify(mepde.derive("upwind3"), order=4)
    assert mepde.verify("old = -1..=1, diffusion", courant=(0.4, 0.1))
    assert mepde.verify("lax_wendroff", limiter="minmod", bounds=(0, 1))


def test_emitted_code_runs(same, tmp_path):
    path = tmp_path / "dye.py"
    source = mepde.emit(
        scheme="upwind3",
        lang="python",
        name="dye",
        precision="f64",
        limiter="tvd",
        bounds=(0, None),
        output=path,
    )
    assert source == path.read_text()
    routines = runpy.run_path(str(path))
    same(routines["dye_step"](-0.4, np.array([0, 0.2, 1, 0.9, 0.3, 0.1, 0, 0])))
    assert "float upwind3_flux(" in mepde.emit(mepde.derive("upwind3"), "c", precision=np.float32)


def test_the_command():
    words = [sys.executable, "-m", "mepde", "derive", "upwind3", "--json"]
    assert json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["order"] == 3
