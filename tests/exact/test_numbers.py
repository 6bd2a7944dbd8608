import pickle
import re
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from pyfexact import PFN, InputError, Operators, Undecided, Undefined, evaluate
from pyfexact.exact.export import to_sympy
from pyfexact.exact.format import display, exact_text
from pyfexact.exact.normal_form import cancels
from pyfexact.exact.real import floor, round_half_up, sign, unwrap
from pyfexact.language.reals.read import read_number

HIDDEN_ZEROS = [
    "sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6))",
    "(20 + 14*sqrt(2))^(1/3) + (20 - 14*sqrt(2))^(1/3) - 4",
    "(2^(1/3) - 1)^(1/3) - (1/9)^(1/3) + (2/9)^(1/3) - (4/9)^(1/3)",
    "1/(sqrt(3) - sqrt(2)) - sqrt(3) - sqrt(2)",
    "0.84^0.123456 * 0.5^0.123456 - 0.42^0.123456",
    "sqrt(-1/(1 - sqrt(2))) - sqrt(1 + sqrt(2))",
    "exp(log(-2/(1 - sqrt(2)))) - 2 - 2*sqrt(2)",
    "log(6) - log(2) - log(3)",
    "exp(1/2)^2 * exp(sqrt(2)) - exp(1 + sqrt(2))",
    "2^(log(3)/log(2)) - 3",
    "(3 + 2*sqrt(2))^0.13 - (1 + sqrt(2))^0.26",
    "(3 + 2*sqrt(2))^0.123 - (1 + sqrt(2))^0.246",
    "(3 + 2*sqrt(2))^0.63 - (1 + sqrt(2))*(3 + 2*sqrt(2))^0.13",
    "(3 + sqrt(2))^0.13*(3 - sqrt(2))^0.13 - 7^0.13",
    "(2 + sqrt(3))^sqrt(2)*(2 - sqrt(3))^sqrt(2) - 1",
    "log(sqrt(2) + 1) + log(sqrt(2) - 1)",
    "log(3 + 2*sqrt(2)) - 2*log(1 + sqrt(2))",
    "log(log(3 + 2*sqrt(2))) - log(2) - log(log(1 + sqrt(2)))",
    "log(1 + sqrt(2) + sqrt(3) - sqrt(5 + 2*sqrt(6)))",
    "log(exp(1) + 1) - 1 - log(1 + exp(-1))",
    "exp(sqrt(2) + sqrt(3)) - exp(sqrt(5 + 2*sqrt(6)))",
    "CRootOf(x^5 - x - 1, 0)^5 - CRootOf(x^5 - x - 1, 0) - 1",
    "5*log(CRootOf(x^5 - x - 1, 0)) - log(CRootOf(x^5 - x - 1, 0) + 1)",
    "CRootOf(x^3 - 3*x + 1, 0) + CRootOf(x^3 - 3*x + 1, 1) + CRootOf(x^3 - 3*x + 1, 2)",
]


@pytest.mark.parametrize("zero", HIDDEN_ZEROS)
def test_hidden_zeros_and_tiny_differences(zero):
    assert [sign(read_number(f"{zero} + {k}*1e-200")) for k in (-1, 0, 1)] == [-1, 0, 1]


@pytest.mark.parametrize("zero", HIDDEN_ZEROS)
def test_a_difference_that_floats_cannot_see_never_cancels(zero):
    """The guesses are made at far fewer digits, so only the proofs can tell these apart."""
    changed = [zero.replace("2", "(2 + 1e-700)", 1), zero.replace(" + 1", " + 1 + 1e-700", 1)]
    for text in {f"{zero} + 1e-700", *changed} - {zero}:
        if "(1/" not in zero and "CRootOf" not in zero and "0." not in zero:
            assert not cancels(unwrap(read_number(text))), text
    assert not cancels(unwrap(read_number(f"({zero} + 1)*log(7) - log(7 + 1e-700)")))


def test_what_cannot_be_known_is_undecided():
    with pytest.raises(Undecided):
        sign(read_number("exp(1e-9000) - 1 - 1e-9000"))


@pytest.mark.parametrize(
    ("identity", "family"),
    [
        ("(a + b) - b == a", "frank(2)"),
        ("0.35*(a^0.5 + b^0.5) == 0.35*a^0.5 + 0.35*b^0.5", "einstein"),
        ("(a^0.123)^0.35 == a^(0.123*0.35)", "einstein"),
        ("(a*b)^(1/3) == a^(1/3) * b^(1/3)", "frank(6)"),
        ("(a^2)^0.5 == a", "frank(0.35)"),
        ("(a + b) + (0.09, 0.1) == a + (b + (0.09, 0.1))", "dombi(1/3)"),
        ("(a + b) - b == a", "dombi(0.123)"),
        ("1.5*(a + b) == 1.5*a + 1.5*b", "aczel-alsina(1.5)"),
    ],
)
def test_laws_hold_at_points(identity, family):
    assert evaluate(identity, family=family, define={"a": "(0.6, 0.5)", "b": "(0.7, 0.3)"}) is True


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=8).filter(lambda c: c[0]))
def test_roots_of_polynomials_agree_with_sympy(coefficients):
    polynomial = sympy.Poly(coefficients, sympy.Symbol("x"))
    for k, expected in enumerate(polynomial.real_roots()):
        root = read_number(f"CRootOf({polynomial.as_expr()}, {k})")
        assert abs(sympy.sympify(exact_text(root)).evalf(40) - expected.evalf(40)) < 1e-35
        assert (
            floor(root * 10**30) == sympy.floor(expected.evalf(60) * 10**30) or expected.is_Rational
        )
        assert read_number(expected) == root == read_number(to_sympy(root))


@pytest.mark.parametrize(
    "text",
    [
        "log(log(1 + 2e-15) - 1e-15)",
        "sqrt(log(1 + (2^(1/4) - 1)^16)/log(2))",
        "log(1.00001) - 0.000001",
        "log(1 - 1e-40)",
        "sqrt(sqrt(10^300 + 1) - 10^150)",
        "1/(exp(1e-200) - 1)",
        "1/(sqrt(2) - 1.414213562373095048801688) - 1.38e24",
        "1/(4 + sqrt(2) - 5.414213562373095048801689) + 3.625943309220819e24",
        "1/(sqrt(162754.7914190039208080052048984867831703 - exp(12)) - 3e-18)",
        "cbrt(1/(log(2) - 0.693) - 6000)",
        "sqrt(1 - 36e-32)",
        "sqrt(10^16 - 6)*sqrt(10^16 + 6)",
    ],
)
def test_sympy_gets_the_sign_and_digits_right(text):
    result = evaluate(text)
    with mpmath.workdps(700):
        python = re.sub(r"[0-9.]+(e-?[0-9]+)?", r"mpf('\g<0>')", text).replace("^", "**")
        expected = eval(python, dict(vars(mpmath)))
    assert float(result) == pytest.approx(float(expected), rel=1e-12, abs=0)
    assert (bool(result > 0), result.is_positive, result.is_real) == (
        expected > 0,
        expected > 0,
        True,
    )
    assert read_number(pickle.loads(pickle.dumps(result))) == read_number(text)


def test_results_stay_plain_sympy_where_it_copes():
    assert evaluate("log(1.0001)") == sympy.log(sympy.Rational(10001, 10000))
    assert sympy.lambdify([], evaluate("log(1 + 1e-40)"))() == pytest.approx(1e-40, abs=0)


def test_a_tiny_grade_is_above_zero():
    assert Operators("frank(2)").scale(16, PFN(0.6, 0.5)).nu > 0
    assert evaluate("hesitancy((6e-16, 0))") ** 2 == 1 - sympy.Rational(36, 10**32)


@pytest.mark.parametrize(
    ("text", "start"),
    [("2000*(0.05, 0.99)", "≈ (0.996646, 1.86376e-9), exactly ("), ("0.99^2000", "≈ 1.86376e-9, ")],
)
def test_a_long_exact_form_follows_its_approximation(text, start, run):
    assert run("eval", text).stdout.startswith(start)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("0.1", Fraction(1, 10)),
        (0.1, Fraction(1, 10)),
        (Decimal("1E-3"), Fraction(1, 1000)),
        ("−2^2", -4),
        ("2^3^2", 512),
        ("2**-1", Fraction(1, 2)),
        ("(-8)^(1/3)", -2),
        ("1/2/4", Fraction(1, 8)),
        ("√4 × 3²", 18),
        (sympy.sqrt(8) / sympy.sqrt(2), 2),
        (sympy.Float("0.25"), Fraction(1, 4)),
    ],
)
def test_reading(given, expected):
    assert read_number(given) == expected


def test_a_long_float_warns():
    with pytest.warns(UserWarning, match="fraction"):
        assert read_number(1 / 3) == Fraction("0.3333333333333333")


@pytest.mark.parametrize("text", ["1/0", "sqrt(-1)", "log(0)", "0^-1", f"1/({HIDDEN_ZEROS[0]})"])
def test_undefined(text):
    with pytest.raises(Undefined):
        read_number(text)


@pytest.mark.parametrize(
    "given",
    [
        "",
        "x",
        "1 2",
        "__import__('os')",
        "1 < 2",
        "9^9^9^9",
        "1e999999999",
        "exp(exp(99))",
        "CRootOf(x^2 + 1, 0)",
        "CRootOf(x^999 - 2, 0)",
        "CRootOf(1/x - 2, 0)",
        "CRootOf((x > 1), 0)",
        "CRootOf(x - sqrt(2), 0)",
        True,
        sympy.EulerGamma,
        sympy.I,
    ],
)
def test_refused(given):
    with pytest.raises(InputError):
        read_number(given)


def test_numbers_of_any_length_print_and_read():
    text = exact_text(Fraction(7**9000, 3))
    assert len(text) > 4300
    assert read_number(text) == Fraction(7**9000, 3)
    assert display(Fraction(1, 2**9000)).endswith("625")


def test_rounding_is_exact():
    assert [round_half_up(Fraction(x), 2) for x in ("0.125", "-0.125", "2.675")] == [
        Fraction(x) for x in ("0.13", "-0.13", "2.68")
    ]
    assert floor(read_number("sqrt(10^40 - 1)")) == 10**20 - 1


positives = st.recursive(
    st.sampled_from(["2", "3", "1/2", "7/5", "0.37"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                "({}) + ({})",
                "({})*({})",
                "({})/({})",
                "sqrt({})",
                "({})^(2/3)",
                "({})^-1.5",
                "log(1 + {})",
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=5,
)


@given(positives, positives)
def test_signs_and_printed_text_agree_with_sympy(left, right):
    text = f"{left} - ({right})"
    value = read_number(text)
    expected = sympy.sympify(text, rational=True).evalf(60)
    for result in (sympy.sympify(exact_text(value)), to_sympy(value)):
        assert abs(result.evalf(60) - expected) < 1e-45
    assert abs(expected) < 1e-45 or sign(value) == mpmath.sign(expected)
    assert read_number(exact_text(value)) == value == pickle.loads(pickle.dumps(value))


def test_a_long_sum_of_quotients_reads_back_term_by_term():
    value = read_number(" + ".join(f"({k}/7)*(1/(1 + exp({k}/10007)))" for k in range(1, 200)))
    assert read_number(exact_text(value)) == value
