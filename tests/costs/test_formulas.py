"""What a formula may say, and all that it may not."""

import builtins
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import porkchop as pc
from porkchop.model.formula import Formula

A, B, NAN = 2.5, -0.75, math.nan


def value(text, a=A, b=B):
    return Formula(text)({"a": np.array([a]), "b": np.array([b])}).item()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b * 2 - 1 / a", A + B * 2 - 1 / A),
        ("-a**2 + 2**-a + a**b", -(A**2) + 2**-A + A**B),
        ("a // b + a % b + +a", A // B + A % B + A),
        (" a\n − 1e-3 ", A - 0.001),
        ("sqrt(a) + exp(b) + log(a)", math.sqrt(A) + math.exp(B) + math.log(A)),
        ("cos(radians(a)) * pi", math.cos(math.radians(A)) * math.pi),
        ("degrees(atan2(a, b)) + asin(b)", math.degrees(math.atan2(A, B)) + math.asin(B)),
        ("min(a, b, 0) + max(a, 3) + abs(b) + hypot(a, b)", 3 + math.hypot(A, B)),
        ("clip(a, 0, 1) + floor(b) + ceil(a) + round(b)", 2),
        ("(a > b) + (a >= 2.5) + (a == b) - (a != b)", 1),
        ("b < 0 < a <= 2.5", 1),
        ("b < a < 0", 0),
        ("a > 0 and not b > 0", 1),
        ("a < 0 or b > 0", 0),
        ("where(b > 0, a, b) + (1 if a > 0 else 2)", B + 1),
    ],
)
def test_values(text, expected):
    assert value(text) == approx(expected, rel=1e-14)
    assert value(pickle.loads(pickle.dumps(Formula(text))).text) == value(text)


def test_no_value_does_not_pass_for_false():
    for text in ("a + 10 * (b < 1)", "where(b < 1, a, 0)", "min(a, b)", "a > 0 and b > 0"):
        assert math.isnan(value(text, b=NAN))
    assert value("a > 0 or b > 0", b=NAN) == 1 and value("a < 0 and b > 0", b=NAN) == 0
    assert value("where(isnan(b), 0, b)", b=NAN) == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("c3.__class__", "a dot"),
        ("c3.real + 1", "a dot"),
        ("np.sqrt(c3)", "cannot have"),
        ("__import__('os')", "not a known function"),
        ("open('made', 'w')", "not a known function"),
        ("eval('c3')", "not a known function"),
        ("import os", "cannot be read"),
        ("c3; c3", "cannot be read"),
        ("c3 +", "cannot be read"),
        ("c3\0", "cannot be read"),
        ("c3 # + tof", "'#'"),
        ("c3[0]", "cannot have"),
        ("[c3 for c3 in tof]", "cannot have"),
        ("(lambda: c3)()", "cannot have"),
        ("(x := c3)", "cannot have"),
        ("f'{c3}'", "cannot have"),
        ("'a' * c3", "text"),
        ("c3 + 1j", "cannot have"),
        ("sqrt(c3, out=tof)", "cannot have"),
        ("sqrt(c3, tof)", "not 2"),
        ("min(c3)", "2 or more"),
        ("max(*c3, 1)", "cannot have"),
        ("c3 ^ 2", r"power with \*\*"),
        ("(c3 < 9) & (tof < 9)", "'and'"),
        ("1 << c3", "operator"),
        ("c3 is tof", "operator"),
        ("9**9**9**9", "power"),
        ("c3**9**9", "power"),
        ("c3 + (10**99)**99", "too large"),
        ("c3 + " + "9" * 400, "too large"),
        ("c3 + 1e999", "too large"),
        ("c3 + 1 / 0", "undefined"),
        ("(" * 60 + "c3" + ")" * 60, "nested"),
        ("-" * 990 + "c3", "nested"),
        ("c3" + "+1" * 400, "nested"),
        ("(" * 100_000, "longer"),
        ("1 + 2", "contains no quantity"),
        ("sqr(c3)", "Did you mean 'sqrt'"),
        ("c3 + vinf_arive", "Did you mean 'vinf_arrive'"),
        ("c3 + __builtins__", "no quantity"),
        ("c3 + depart", "is a date"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_refused_before_any_search(text, words, monkeypatch):
    pc.sweep  # noqa: B018 (Importing runs code.)
    with monkeypatch.context() as patch:
        patch.setattr("porkchop.model.cells.Cells.solve", pytest.fail)
        patch.setattr(builtins, "eval", pytest.fail)
        with pytest.raises(pc.PorkchopError, match=words) as caught:
            pc.sweep("earth", "mars", 2026, minimize=text)
    assert len(str(caught.value)) < 500
