"""What the tuples of a problem are, and how they are ranked."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeAlias, cast

from pyfexact.errors import InputError, Undefined, at, quote, unknown
from pyfexact.exact.arithmetic import EXACT, Arithmetic, Condition, Number, real
from pyfexact.exact.export import to_sympy
from pyfexact.exact.real import Real, simplest, whole_if_can
from pyfexact.fuzzy.number import PFN, Score, grades, score_formula, scorer, tuple_text
from pyfexact.fuzzy.scores import SCORES
from pyfexact.language.reals.evaluator import PI_NAMES, Plain
from pyfexact.language.reals.read import evaluate_number, read_number
from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.fuzzy import flattened
from pyfexact.language.semantics.interpreter import Interpreter
from pyfexact.language.semantics.numbers import NumberKind, spelt
from pyfexact.language.semantics.results import Parts, Result, exact_value, parts_of
from pyfexact.language.semantics.values import PFN_RANGE, Record, Value, noun
from pyfexact.language.syntax.parser import parse
from pyfexact.language.syntax.tree import NUMBER, Node
from pyfexact.language.syntax.writer import plain_text

Fuzzy: TypeAlias = PFN | Parts
# A function of a number's parts, in any arithmetic.
Formula: TypeAlias = Callable[[Arithmetic, Sequence[Number]], Number]
OWN_SCORE, TUPLE = "normalized", "tuple"
_PLAIN_TUPLE = re.compile(rf"\(\s*{NUMBER}(?:\s*,\s*{NUMBER})+\s*\)")
_PART = re.compile(r"x_?([1-9][0-9]?)")


def written_parts(text: str) -> Sequence[object]:
    """Give the parts of a tuple, however they are grouped, or one number.

    >>> written_parts("([1, 2], [3, 4]; 1/2)")
    [1, 2, 3, 4, Fraction(1, 2)]
    """
    text = text.strip()
    if _PLAIN_TUPLE.fullmatch(text):
        return [part.strip() for part in text[1:-1].split(",")]
    if text[0] in "<〈〈" and text[-1] in ">〉〉":
        text = f"({text[1:-1]})"
    tree = parse(text.replace(";", ","))
    is_tuple = tree.kind in ("tuple", "list")
    return list(map(evaluate_number, flattened(tree) if is_tuple else [tree]))


def _formula(score: Score) -> Node | None:
    """Parse a score, unless it is a function or a name."""
    if not isinstance(score, str) or score.strip().lower().replace("_", "-") in SCORES:
        return None
    with at("score"):
        return parse(score)


def _names(tree: Node, parts: Collection[str] = ()) -> Iterator[Node]:
    """Yield the names that stand for parts. The rung and π do so only where a part has the name."""
    return (
        x
        for x in tree.walk()
        if x.kind == "name" and (x.name not in ("q", *PI_NAMES) or spelt(x.name) in parts)
    )


def last_part(score: Score) -> int:
    """Give the greatest k for which a score has xk, or 0.

    >>> last_part("x3 + x4"), last_part("mu - nu")
    (4, 0)
    """
    tree = _formula(score) if isinstance(score, str) and re.search("x.{0,2}[1-9]", score) else None
    found = (_PART.fullmatch(node.name) for node in _names(tree)) if tree else ()
    return max((int(part[1]) for part in found if part), default=0)


@dataclass(frozen=True)
class Numbers:
    """The `number` that tuples are. Without one, the score says if they are PFNs or mere parts."""

    number: str | None = None
    declared: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    q: int = 2

    def __post_init__(self) -> None:
        if not isinstance(self.declared, Mapping):
            raise InputError(f"numbers must map names to tables, not {quote(self.declared)}")
        if self.declared or self.number is not None:
            _ = self.context
        # A large table is scored later, when the caller may have changed the tables.
        object.__setattr__(
            self, "declared", copy.deepcopy(dict(self.declared)) if self.declared else {}
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Numbers, (self.number, self.declared, self.q)

    @cached_property
    def context(self) -> Context:
        number = PFN_RANGE if self.number is None else self.number
        return Context.read(q=self.q, number=number, numbers=self.declared)

    @cached_property
    def kind(self) -> NumberKind | None:
        return None if self.number is None else self.context.numbers.get(self.number)

    def at_rung(self, q: int) -> Numbers:
        return self if q == self.q else replace(self, q=q)

    def size(self, score: Score) -> int:
        """Give the number of parts that a tuple should have, or at least have."""
        if self.kind:
            return len(self.kind.parts)
        return 2 if self.number else max(2, last_part(score))

    def evaluator(self, expression: str) -> Callable[..., Result]:
        """Give an expression of the language as a function of its names."""
        context = self.context
        tree = context.parse(expression)
        return lambda **values: exact_value(context, tree, values)

    def name_for(self, size: int, score: Score) -> str | None:
        """Give the number that `reader` makes of so many parts, if it takes them."""
        if self.kind:
            return self.kind.name if size == len(self.kind.parts) else None
        is_open = self.number is None
        by_parts = is_open and last_part(score)
        if size == 2 and not by_parts:
            return PFN_RANGE
        return TUPLE if size >= 2 and (by_parts or (is_open and callable(score))) else None

    @cached_property
    def _calls(self) -> dict[str, Node]:
        return {name: self.context.parse(f"{name}(a)") for name in ("valid", "score")}

    def _own(self, name: str, ar: Arithmetic, parts: Sequence[Number]) -> Value:
        """Apply one of the kind's formulas."""
        assert self.kind
        it = Interpreter(ar, self.context, {"a": Record(self.kind.name, tuple(parts))})
        return it.plain(it.run(self._calls[name]))

    def is_valid(self, ar: Arithmetic, parts: Sequence[Number]) -> Condition:
        """Tell whether some parts make a number of the kind, or without one a PFN."""
        if self.kind:
            return cast(Condition, self._own("valid", ar, parts))
        m, n = (ar.power(grade, self.q) for grade in parts)
        return ar.all(*(ar.at_most(0, grade) for grade in parts), ar.at_most(m + n, 1))

    def formula(self, score: Score, number: str, size: int) -> Formula | None:
        """Give what `scorer` does to a number of so many parts, if a formula does it."""
        if not isinstance(score, str):
            return None
        if (self.kind or last_part(score)) and (tree := _formula(score)):
            used = self._places(tree)
            return partial(_of_parts, tree, used, self.q) if _needed(used) <= size else None
        if self.kind:
            return lambda ar, parts: cast(Number, self._own("score", ar, parts))
        if number != PFN_RANGE:
            return None
        of_powers, q = score_formula(score), self.q
        return lambda ar, parts: of_powers(ar, ar.power(parts[0], q), ar.power(parts[1], q), q)

    def reader(self, score: Score) -> Callable[[Sequence[object]], Fuzzy]:
        """Give the function that makes a checked number of some parts."""
        if self.kind:
            return self._checked(self.kind)
        names: dict[int, str | None] = {}
        sizes: list[int] = []

        def read(parts: Sequence[object]) -> Fuzzy:
            if len(parts) not in names:
                names[len(parts)] = self.name_for(len(parts), score)
            if (name := names[len(parts)]) == PFN_RANGE:
                return self._pair(parts)
            if name is None:
                raise self._misfit(parts, 2)
            found = Parts(TUPLE, tuple(map(read_number, parts)))
            sizes[:] = sizes or [len(parts)]
            if len(parts) != sizes[0]:
                raise InputError(
                    f"{tuple_text(found.parts)} has {len(parts)} parts, but an earlier tuple has "
                    f"{sizes[0]}; give all as many"
                )
            return found

        return read

    def _pair(self, parts: Sequence[object]) -> PFN:
        try:
            return PFN(parts[0], parts[1], self.q)
        except Undefined as error:
            if self.number or read_number(parts[0]) >= read_number(parts[1]):
                raise
            raise Undefined(f"{error}. For intervals, use --number interval") from None

    def _checked(self, kind: NumberKind) -> Callable[[Sequence[object]], Parts]:
        def read(parts: Sequence[object]) -> Parts:
            if len(parts) != len(kind.parts):
                raise self._misfit(parts, len(kind.parts))
            found = Parts(kind.name, tuple(map(read_number, parts)))
            if not self.is_valid(EXACT, found.parts):
                raise Undefined(
                    f"{tuple_text(found.parts)} is no {kind.name} number, which needs "
                    f"{plain_text(kind.formulas['valid'].body)}; correct a part"
                )
            return found

        return read

    def _misfit(self, parts: Sequence[object], size: int) -> InputError:
        count, what = len(parts), f"{noun(self.number or PFN_RANGE)} has {size}"
        if count < 2:
            return InputError(f"{what} parts, not {count}; write a number or a whole tuple")
        fitting = [name for name, x in self.context.numbers.items() if len(x.parts) == count]
        fitting = [PFN_RANGE] * (count == 2) + fitting
        by_number = f"say what it is with --number {' or '.join(fitting)}, or " * bool(fitting)
        return InputError(
            f"{tuple_text(list(map(read_number, parts)))} has {count} parts, but {what}; "
            f"{'correct it, or ' * bool(self.number)}{by_number}rank it by a formula in x1 to "
            f"x{count}, with --score{' alone' * bool(self.number)}"
        )

    def scorer(self, score: Score) -> Callable[[Fuzzy], Real]:
        """Give a score as a function: the number's own, a formula in its parts, or the user's."""
        kind = self.kind
        if callable(score):
            return lambda a: read_number(
                score(a if isinstance(a, PFN) else tuple(map(to_sympy, a.parts)))
            )
        if isinstance(score, str) and (kind or last_part(score)) and (tree := _formula(score)):
            return self._by_parts(tree)
        of_pfn = scorer(score)
        if kind is None:
            return lambda a: of_pfn(_pfn(a, score))
        if score != OWN_SCORE or "score" not in kind.formulas:
            cause = "has no score" if score == OWN_SCORE else f"is no PFN, which {score} scores"
            raise InputError(
                f"{noun(kind.name)} {cause}; give --score a formula in {', '.join(kind.parts)}"
            )
        return lambda a: whole_if_can(simplest(cast(Real, self._own("score", EXACT, parts_of(a)))))

    def _places(self, tree: Node) -> dict[str, int]:
        """Give the place of each part that a score names."""
        own = self.kind.parts if self.kind else ("mu", "nu") if self.number else ()
        places = {spelt(name): k for k, name in enumerate(own)}
        used = {}
        for node in _names(tree, places):
            part = _PART.fullmatch(node.name)
            place = places.get(spelt(node.name), int(part[1]) - 1 if part else None)
            if place is None or (own and place >= len(own)):
                known = dict.fromkeys((*own, *(f"x{k + 1}" for k in range(len(own) or 2))))
                raise InputError(f"score: {node.point(unknown('name', node.name, known))}")
            used[node.name] = place
        return used

    def _by_parts(self, tree: Node) -> Callable[[Fuzzy], Real]:
        needed = _needed(used := self._places(tree))

        def apply(a: Fuzzy) -> Real:
            parts = grades(a) if isinstance(a, PFN) else a.parts
            if len(parts) < needed:
                raise InputError(
                    f"{tuple_text(parts)} has {len(parts)} parts, but the score uses x{needed}"
                )
            q = a.q if isinstance(a, PFN) else self.q
            return simplest(real(_of_parts(tree, used, q, EXACT, parts)))

        return apply

    def score_name(self, score: Score) -> str:
        """Give a score's name or formula."""
        if self.kind and score == OWN_SCORE:
            return plain_text(self.kind.formulas["score"].body)
        return score if isinstance(score, str) else getattr(score, "__name__", "own")


def _needed(places: Mapping[str, int]) -> int:
    return max(places.values(), default=0) + 1


def _of_parts(
    tree: Node, places: Mapping[str, int], q: int, ar: Arithmetic, parts: Sequence[Number]
) -> Number:
    return Plain(ar, {"q": q, **{name: parts[k] for name, k in places.items()}}).number(tree)


def _pfn(a: Fuzzy, score: str) -> PFN:
    if isinstance(a, PFN):
        return a
    raise InputError(
        f"the score {score} is for PFNs; rank {tuple_text(a.parts)} by a formula in x1 to "
        f"x{len(a.parts)}"
    )
