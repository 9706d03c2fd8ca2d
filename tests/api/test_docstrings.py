"""Every public name explains itself, with real types and an example that runs."""

import doctest
import importlib
import inspect
import pkgutil
import re
import typing

import pytest

import fasthomotopy as fh
from fasthomotopy import compat

MODULES = [found.name for found in pkgutil.walk_packages(fh.__path__, "fasthomotopy.") if "._kernels" not in found.name]
PUBLIC = {name: getattr(fh, name) for name in fh.__all__}
PUBLIC |= {f"compat.{name}": getattr(compat, name) for name in compat.__all__}
FUNCTIONS = {name: item for name, item in PUBLIC.items() if inspect.isfunction(item)}
FUNCTIONS |= {
    f"{name}.{member}": method
    for name, item in PUBLIC.items()
    if inspect.isclass(item) and not issubclass(item, Exception)
    for member, method in vars(item).items()
    if inspect.isfunction(method) and not member.startswith("_")
}


@pytest.mark.parametrize("name", ["fasthomotopy", *(name for name in MODULES if not name.endswith("__main__"))])
def test_examples(name):
    assert doctest.testmod(importlib.import_module(name), extraglobs={"fh": fh}).failed == 0


@pytest.mark.parametrize("name", {**PUBLIC, **FUNCTIONS})
def test_there_is_an_example(name):
    assert re.search(r"Examples\n-+\n(?s:.*)>>> ", inspect.getdoc({**PUBLIC, **FUNCTIONS}[name]))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_described_and_typed(name):
    function = FUNCTIONS[name]
    described = {
        word.strip("*\\ ")
        for line in re.findall(r"^([\w*\\, ]+)(?: : |$)", inspect.getdoc(function), re.M)
        for word in line.split(",")
    }
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name != "self":
            assert parameter.name in described
            assert parameter.annotation not in (typing.Any, "Any", parameter.empty)
