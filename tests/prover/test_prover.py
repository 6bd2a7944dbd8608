import itertools
import random
import re
from fractions import Fraction

import cvc5
import pytest
import sympy

from pyfexact import PFN, InputError, Undecided, Undefined, evaluate, prove
from pyfexact.exact.arithmetic import EXACT
from pyfexact.kernel.goals.theorem import theorem
from pyfexact.laws.statement import Law, Point, Statement
from pyfexact.prover.attempt import Attempt
from pyfexact.prover.runner import prove_all
from pyfexact.prover.search.scan import Search
from pyfexact.prover.smtlib import Script
from pyfexact.prover.tactics.context import Context

NEEDS_Z3 = "x^4 - 3*x^3 + x + 7 > 0"
TRAPS = [
    ("refuted", "mu(a)^2 != 1/2"),
    ("refuted", "x^3 != 2"),
    ("refuted", "x^2 - x != 1"),
    ("refuted", "exp(x) != 2"),
    ("refuted", "x^3 - 3*x + 1 != 0"),
    ("refuted", "mu(3*a) + mu(a) != 1"),
    ("refuted", "nu(a)*(1 + mu(a)) != mu(a)^2", "hesitancy(a) == 0"),
    ("refuted", "x^5 > x + 1", "x >= CRootOf(x^5 - x - 1, 0)"),
    ("proved", "x^5 > x + 1", "x > CRootOf(x^5 - x - 1, 0)"),
    ("refuted", "2^x != 3"),
    ("refuted", "score(a) <= 1 - 1e-30"),
    ("refuted", "score(k*a) == score(k*a) + 1e-30"),
    ("refuted", "mu(a)/mu(a) == 1"),
    ("refuted", "(x - 1/7)/(x - 1/7) == 1"),
    ("refuted", "sqrt(x - 1)^2 == x - 1"),
    ("refuted", "0*log(nu(a)) == 0"),
    ("refuted", "valid(pair(-mu(a), nu(a)))"),
    ("refuted", "x > 5", "(-1)^x == 1"),
    ("refuted", "wa([a, b], [w, 1 - w]) == wa([a, b], [w, 1 - w])"),
    ("proved", "mu(a) == 0 or 1/mu(a) >= 1"),
    ("proved", "(1/x if x > 1 else x) <= 1"),
    ("proved", "x < 2", "1/(2 - x) > 0"),
    ("proved", "x^3 > 2", "x^2 == 2"),
    ("proved", "sqrt(x*y) <= (x + y)/2"),
    ("proved", "exp(x) > 1 + x"),
    ("proved", "x^k * x^l == x^(k + l)"),
    ("proved", "abs(mu(a) - nu(a)) <= max(mu(a), nu(a))"),
    ("vacuous", "a == b", "mu(a) > 1"),
    ("vacuous", "a == a", "a < b", "b < a"),
    ("vacuous", "k*a == a", "exp(k) < 1"),
    ("vacuous", "1 == 2", "1 > 2"),
]


def test_traps():
    verdicts = prove_all([Law(claim, tuple(given)) for _, claim, *given in TRAPS])
    assert [(v.verdict, v.law.claim) for v in verdicts] == [trap[:2] for trap in TRAPS]


def test_witnesses_are_simple_and_say_where_they_lie():
    inside, edge = prove_all([Law("a * (b + c) == a*b + a*c"), Law("mu(a)/mu(a) == 1")])
    assert all(
        (10 * x.mu).is_Integer and x.mu * x.nu * x.hesitancy for x in inside.witness.values()
    )
    assert [text for text, _ in inside.sides] == ["a * (b + c)", "a*b + a*c"]
    assert (inside.boundary_only, edge.boundary_only) == (False, True)
    assert "division by zero" in edge.undefined


def test_a_witness_without_radicals_comes_with_its_polynomial_and_an_interval(run):
    (law,) = run("prove", "x^5 != x + 1", "--json", status=1).data["laws"]
    x = sympy.sympify(law["witness"]["x"])
    assert abs((x**5 - x - 1).evalf(50)) < 1e-45
    assert [(r["polynomial"], r["interval"]) for r in law["roots"]] == [
        ("x**5 - x - 1", ["1.1", "1.2"])
    ]
    assert evaluate("x^5 != x + 1", define=law["witness"]) is False


def test_every_q_is_claimed_only_for_q_th_powers():
    claims = {
        "k*(a + b) == k*a + k*b": True,
        "mu(a * b) <= mu(a)": True,
        "mu(a)^rung + nu(a)^rung <= 1": True,
        "mu(a)^2 + nu(a)^2 <= 1": False,
        "mu(a) + nu(a) <= 3/2": False,
        "a + (0.6, 0.8) == (0.6, 0.8) + a": False,
    }
    verdicts = prove_all([Law(claim) for claim in claims])
    assert [(v.verdict, v.every_q) for v in verdicts] == [("proved", x) for x in claims.values()]


def test_a_users_family_and_operator():
    define = {"avg(a, b)": "pair(((mu(a)^rung + mu(b)^rung)/2)^(1/rung), min(nu(a), nu(b)))"}
    laws = [
        Law("k*(a + b) == k*a + k*b", family="g(x) = log((2 - x)/x)"),
        Law("k*(a + b) == k*a + k*b", family="g(x) = 1 - x^2"),
        Law("valid(avg(a, b))", define=define, q=3),
        Law("x^2 > 0", variables={"x": "real"}),
        Law("(-x)^(1/rung) < 0", q=3),
        Law("k*a + j*a == (k + j)*a", family="g(x) = (1 - x)^p", define={"p": "rung"}),
    ]
    assert [v.verdict for v in prove_all(laws)] == ["proved", "refuted"] * 2 + ["proved"] * 2


def test_running_out_of_time_is_unknown():
    verdict = prove("sum(mu(a[i]) for i) < 10^6", timeout=0.5)
    assert verdict.verdict == "unknown"
    with pytest.raises(Undecided):
        bool(verdict)


@pytest.mark.parametrize(
    ("claim", "options", "words"),
    [
        ("a + 1 == a", {}, r"\+ does not apply to a PFN and a number, at column 1\n.*\n +\^{5}$"),
        ("scor(a) > 0", {}, "did you mean 'score'"),
        ("a + == b", {}, "column 5"),
        ("a == b c", {}, "a product needs"),
        ("a + b", {}, "expected a condition"),
        ("true or mu(1) > 0", {}, "mu takes a PFN"),
        ("(0.9, 0.9) == a", {}, "exceeds 1"),
        ("x < 9^9^9^9", {}, "digits"),
        ("F(a) == a", {"define": {"F(a)": "G(a)", "G(a)": "F(a)"}}, "recursive"),
        ("a == a", {"define": {"mu(a)": "1"}}, "built in"),
        ("a == a", {"family": "frank(1)"}, "s != 1"),
        ("a == a", {"family": "einstien"}, "did you mean 'einstein'"),
        ("a == a", {"family": "g(x) = x"}, "must fall"),
        ("a == a", {"timeout": 0}, "timeout"),
    ],
)
def test_errors_point_at_the_place(claim, options, words):
    with pytest.raises(InputError, match=words):
        prove(claim, **options)


def test_evaluation():
    assert evaluate("(0.5, 0.1) < (0.7, 0.5) and not (0.5, 0.5) == (0.3, 0.3)") is True
    assert evaluate("⟨0.6, 0.5⟩ ⊕ (0, 1) ⊗ (0.2, 0.2)") == PFN(0.6, 0.5)
    assert evaluate("pair(-0.9, 0.9)") == (Fraction(-9, 10), Fraction(9, 10))
    with pytest.raises(Undefined):
        evaluate("(0.3, 0.6) - (0.7, 0.2)")


TRUE_LAWS = [
    ("k*(a + b) == k*a + k*b",),
    ("a^2 * b^2 == (a * b)^2",),
    ("mu(a + b)^2 == mu(a)^2 + mu(b)^2 - mu(a)^2*mu(b)^2",),
    ("score(a + b) >= score(a)",),
    ("(a - b) + b == a", "defined(a - b)"),
    ("below(a^k, k*a)", "k >= 1"),
    ("1/(2 - mu(a)^2 - nu(a)^2) <= 1",),
    ("nu(a)^2/(1 - mu(a)^2) <= 1", "mu(a) < 1"),
    ("score(a * b) <= score(b * b)", "below(a, b)"),
    ("abs(mu(a) - mu(b)) <= sqrt(abs(mu(a)^2 - mu(b)^2))",),
    ("mu(k*a)^2 <= k*mu(a)^2", "k >= 1"),
]
EDITS = [
    ("+", "-"),
    (" - ", " + "),
    ("^2", "^3"),
    ("^2", ""),
    ("<=", "<"),
    (">=", ">"),
    ("<=", ">="),
    (" * ", " + "),
    ("mu", "nu"),
]
GRID = [
    PFN(x, y)
    for x, y in [
        (0, 0),
        (1, 0),
        (0, 1),
        (0.6, 0.8),
        (0.5, 0),
        (0, 0.5),
        (0.5, 0.5),
        (0.3, 0.7),
        (0.9, 0.2),
    ]
]


def mutants():
    found = []
    for claim, *given in TRUE_LAWS:
        found += [Law(claim, tuple(given)), Law(claim)]
        for old, new in EDITS:
            for match in re.finditer(re.escape(old), claim):
                found.append(Law(claim[: match.start()] + new + claim[match.end() :], tuple(given)))
    return random.Random(3).sample(found, 60)


def false_on_the_grid(statement):
    axes = [
        GRID if kind == "pfn" else [Fraction(1, 2), 1, 2] for kind in statement.domains.values()
    ]
    search = Search(statement)
    return any(
        search.fails(EXACT, Point(dict(zip(statement.domains, point, strict=True))))
        for point in itertools.product(*axes)
    )


def test_mutated_laws_agree_with_a_grid():
    verdicts = prove_all(mutants(), timeout=5)
    for verdict in verdicts:
        statement = Statement.of(verdict.law)
        assert (verdict.verdict == "refuted") >= false_on_the_grid(statement), verdict
        if verdict.verdict == "refuted":
            values = {
                k: f"({v[0]}, {v[1]})" if isinstance(v, list) else v
                for k, v in verdict.to_dict()["witness"].items()
            }
            assert all(evaluate(given, define=values) for given in verdict.law.given)
            assert not evaluate(
                f"defined({verdict.law.claim}) and ({verdict.law.claim})", define=values
            )
    assert {"proved", "refuted"} <= {verdict.verdict for verdict in verdicts}


def test_no_tactic_proves_a_false_law(monkeypatch):
    """The search refutes these first, and the points turn the tactics away, so both are off."""
    monkeypatch.setattr(Context, "may_hold", lambda *_: True)
    for statement in filter(false_on_the_grid, map(Statement.of, mutants())):
        attempt = Attempt(statement, Point())
        assert not attempt.by_tactics(0, 0.05), statement.law
        assert not attempt.by_z3(attempt.claim, 0.02, 0.15), statement.law


def replay(script):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", "20000")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
    answers = ""
    while not (command := parser.nextCommand()).isNull():
        answers += command.invoke(solver, parser.getSymbolManager())
    return answers.strip()


def test_cvc5_confirms_the_obligations(run, tmp_path):
    claims = [
        "valid(a + b)",
        "a <= b or b <= a",
        "k*(a + b) == k*a + k*b",
        "join(a, b) + meet(a, b) == a + b",
        "hamming(a, c) <= hamming(a, b) + hamming(b, c)",
        NEEDS_Z3,
    ]
    run("prove", *claims, "--smtlib", tmp_path)
    files = sorted(tmp_path.glob("*.smt2"))
    assert {file.name[:3] for file in files} == {f"00{k}" for k in range(1, 7)}
    assert [replay(file.read_text()) for file in files] == ["unsat"] * len(files)
    assert replay(Script([theorem(Statement.of(Law("mu(a) < 1"))).claim]).text) == "sat"
