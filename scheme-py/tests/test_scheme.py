import math
import pickle
import runpy
import sys
from fractions import Fraction
from xml.etree import ElementTree

import mepde
import numpy as np
import pytest
import sympy


@pytest.mark.parametrize("c", [Fraction(2, 7), Fraction(-3), Fraction(10**40 + 1, 10**41)])
def test_weights_are_lagrange_interpolation(c):
    points = range(-11, 11)
    expected = {k: math.prod((-c - m) / (k - m) for m in points if m != k) for k in points}
    weights = mepde.derive("old = -11..=10").weights(c)
    assert weights == {"new": {0: 1}, "old": expected}
    assert {type(weight) for weight in weights["old"].values()} == {Fraction}


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (0.1, "1/10"),
        (1 / 3, "1/3"),
        (np.float32(0.5), "1/2"),
        (np.int64(2), "2"),
        (sympy.Rational(2, 7), "2/7"),
    ],
)
def test_numbers_of_every_kind_are_exact(given, meant):
    assert mepde.derive("order = 1").flux(given) == {"old": {0: Fraction(meant)}}


@pytest.mark.parametrize("name", ["upwind5", "ns5", "leapfrog", "old = -2..=2, diffusion", "lw_split"])
def test_formulas_are_the_programs_and_agree_with_fractions(name, program):
    scheme, printed = mepde.derive(name), program("derive", name)

    def read(table):
        return {key: sympy.sympify(value) for key, value in table.items()}

    def keyed(table):
        return {",".join(map(str, np.atleast_1d(key))): value for key, value in table.items()}

    assert scheme.order == printed["order"]
    assert keyed(scheme.eta()) == read(printed.get("eta") or printed["mepde"])
    at = dict(zip(scheme.variables, [Fraction(2, 7), Fraction(1, 9)]))
    for part in {"weights", "flux"} & printed.keys():
        formulas, values = getattr(scheme, part)(), getattr(scheme, part)(*at.values())
        assert {k: keyed(v) for k, v in formulas.items()} == {k: read(v) for k, v in printed[part].items()}
        assert values == {k: {i: f.subs(at) for i, f in v.items()} for k, v in formulas.items()}
    assert (
        scheme.eta(*at.values(), terms=2).items() <= {q: f.subs(at) for q, f in scheme.eta().items()}.items()
    )


def test_other_exact_results():
    blend = mepde.derive(
        'unknowns = [a], flux = "c*u[n,j] + c*(1-c)/2 * (a*(u[n,j+1] - u[n,j]) + (1-a)*(u[n,j] - u[n,j-1]))"'
    )
    assert blend.unknowns(0.5) == {"a": Fraction(1, 2)}
    assert sympy.simplify(blend.unknowns()["a"] - (2 - sympy.Symbol("c")) / 3) == 0
    leapfrog = mepde.derive("leapfrog")
    assert leapfrog.carry(0.5) == {"old": 0, "older": 1}
    assert (leapfrog.stable, leapfrog.sampled) == ([mepde.Interval(-1, 1, True, True)], False)


def test_a_scheme_prints_and_pickles():
    scheme = mepde.derive("old = -1..=1")
    assert "Order" in str(scheme)
    assert pickle.loads(pickle.dumps(scheme)).weights(0.5) == scheme.weights(0.5)
    page = ElementTree.fromstring(scheme._repr_html_().replace("<wbr>", ""))
    assert page.find(".//math//mfrac") is not None
    assert page.findtext(".//code") == "old = -1..=1"


def test_the_catalogue_is_the_programs(program):
    assert [one.name for one in mepde.schemes()] == [one["name"] for one in program("list")["schemes"]]


def test_fractions_need_no_sympy(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    scheme = mepde.derive("order = 1")
    assert scheme.eta(0.25, terms=1) == {2: Fraction(3, 4)}
    with pytest.raises(ImportError, match="install it"):
        scheme.eta()


@pytest.mark.parametrize("text", ["upwnd5", "old = -1..=1, order = 4", "old = "])
def test_messages_are_the_programs(text, program):
    with pytest.raises(ValueError) as caught:
        mepde.derive(text)
    assert str(caught.value).rstrip() == program("derive", text)["failure"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mepde.derive("mpdata"), "not a linear stencil"),
        (lambda: mepde.derive("upwind5").weights(math.nan), "finite"),
        (lambda: mepde.derive("upwind5").weights(0.5, 0.1), "function of c;"),
        (lambda: mepde.derive("upwind5").eta(0.5, terms=0), "1 to 100"),
        (lambda: mepde.derive("old = [0], new = -1..=0").eta(0.5, terms=-1), "0 or more"),
        (lambda: mepde.derive("lw_split").flux(), "no flux form"),
        (lambda: mepde.verify("upwind5", limiter="mp", order=5), "leave out `order` and `courant`"),
        (lambda: mepde.emit("upwind5", "cobol"), "unknown language"),
        (lambda: mepde.emit("upwind5", "c", precision="f16"), "unknown precision"),
        (lambda: mepde.emit("upwind5", "c", bounds=(0, 1, 2)), "a pair"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_verify_measures_the_order(tmp_path):
    report = mepde.verify(mepde.derive("order = 3"), courant=0.3, plot=tmp_path / "orders.svg")
    assert report and report.observed_order == pytest.approx(3, abs=0.1)
    assert len(report.errors) > 1 and "<svg" in (tmp_path / "orders.svg").read_text()
    wrong = mepde.verify("order = 3", order=4)
    assert not wrong and not all(check.passed for check in wrong.checks) and "NOT verified" in str(wrong)


def test_verify_searches_a_limiter(program):
    printed = program("verify", "order = 2", "--limiter", "minmod")["checks"]
    assert mepde.verify("order = 2", limiter="minmod").checks == [mepde.Check(**check) for check in printed]


def test_emitted_code_is_the_programs_and_steps_alike(program, rng, tmp_path):
    source = mepde.emit("upwind5", "python", limiter="mp", bounds=(0, None), output=tmp_path / "a.py")
    assert source == (tmp_path / "a.py").read_text()
    assert source == program("emit", "upwind5", "--lang=python", "--limiter=mp", "--bounds=0:")["source"]
    module, u = runpy.run_path(str(tmp_path / "a.py")), rng.random(20)
    expected = module["upwind5_step"](-0.3, u)
    mepde.Stepper("upwind5", 20, -0.3, limiter="mp", bounds=(0, None)).advance(u)
    # A few dozen roundings of numbers below 1.
    np.testing.assert_allclose(u, expected, rtol=0, atol=1e-14)
