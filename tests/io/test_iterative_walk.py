"""Deep and shared input is read without the interpreter's stack."""

import inspect
import sys

import pytest
import symengine as se

import fasthomotopy as fh
from fasthomotopy.io.read import read


def nested(depth, step):
    e = se.Symbol("u")
    for _ in range(depth):
        e = step(e)
    return e


def test_objects_need_no_frame_for_each_level():
    e, before = nested(300, lambda e: se.sin(1 + e)), sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 60)
    try:
        ((f,),), _ = read([e])
    finally:
        sys.setrecursionlimit(before)
    assert len(f.space.compounds) == 300


def test_shared_parts_are_read_once():
    ((f,),), _ = read([nested(18, lambda e: se.sin(e) + se.cos(e))])
    assert len(f.space.compounds) == 36


@pytest.mark.parametrize(
    "f", [nested(500, lambda e: se.sin(1 + e)), "sin(" * 500 + "u" + ")" * 500, r"\dot" * 500 + " u"]
)
def test_nesting_has_a_limit(f):
    with pytest.raises(fh.LimitError, match="nesting"):
        fh.pack(f)


@pytest.mark.parametrize("times", ["*", " "])
def test_a_denominator_is_not_multiplied_out(times):
    factors = [f"(u + a{k})" for k in range(40)]
    assert len(fh.pack(f"v/({times.join(factors)})")) == 1
