import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from pyfexact import InputError, Undecided, Undefined
from pyfexact.exact.format import display, exact_text
from pyfexact.exact.read import read_number
from pyfexact.exact.real import floor, round_half_up, sign, to_sympy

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
]


@pytest.mark.parametrize("zero", HIDDEN_ZEROS)
def test_hidden_zeros_and_tiny_differences(zero):
    assert [sign(read_number(f"{zero} + {k}*1e-200")) for k in (-1, 0, 1)] == [-1, 0, 1]


def test_what_cannot_be_known_is_undecided():
    with pytest.raises(Undecided):
        sign(read_number("log(3 + 2*sqrt(2)) - 2*log(1 + sqrt(2))"))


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
        True,
        sympy.pi,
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
