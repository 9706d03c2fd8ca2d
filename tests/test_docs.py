"""Runs the manual's examples: Python sessions, shell sessions, and the tables of expressions."""

import doctest
import json
import re
import shlex
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

import fasthomotopy as fh
from fasthomotopy import compat
from fasthomotopy.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def shell_steps(block):
    """Each command, with its continuation lines, and what it prints."""
    for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, output = re.fullmatch(r"(.*\n(?:> .*\n)*)((?s:.*))", step).groups()
        yield command.replace("\n> ", "\n"), output


def shell(command):
    alias = f'fasthomotopy() {{ {shlex.quote(sys.executable)} -m fasthomotopy "$@"; }}\n'
    return subprocess.check_output(alias + command, shell=True, stderr=subprocess.STDOUT, encoding="utf-8")


def table(page, header):
    """The code spans in each cell of the table that starts with this header."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    rows = text[text.index(header) :].partition("\n\n")[0].splitlines()[2:]
    return [[re.findall("`([^`]*)`", cell) for cell in row.split("|")[1:-1]] for row in rows]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        assert kind in ("pycon", "console", "sh"), "CI runs the sh blocks; no other kind would be run"
        if kind == "pycon":
            session = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(session, clear_globs=False).failed == 0
            names = session.globs
        for command, output in shell_steps(block) if kind == "console" else ():
            assert shell(command) == output
    for target in re.findall(r"\]\(([^)#]+)[^)]*\)", text):
        assert (page.parent / target).exists()


@pytest.mark.parametrize(("plain", "others"), table("notation.md", "| plain form"))
def test_spellings(plain, others):
    assert {fh.pack(text).to_symengine() for text in others} == {fh.pack(*plain).to_symengine()}


@pytest.mark.parametrize(("ambiguous", "clear"), table("notation.md", "| text | write instead"))
def test_ambiguities(ambiguous, clear):
    with pytest.raises(fh.ParseError):
        fh.pack(*ambiguous)
    assert len({fh.pack(text).to_text() for text in clear}) == len(clear)


@pytest.mark.parametrize(("f", "integral"), [row[1:] for row in table("inversion.md", "| kind | input")])
def test_kinds_of_input(f, integral):
    assert fh.integrate(*f) == fh.pack(*integral).to_symengine()


@pytest.mark.parametrize(("f", "F"), [row[1:] for row in table("lattices.md", "| kind | input")])
def test_kinds_of_difference(f, F):
    assert fh.integrate(fh.pack(*f)) == fh.pack(*F, discrete="n")


GALLERY, SYMMETRY_GALLERY = (
    re.findall(
        rf"^\| (.*?) \| `fasthomotopy ({command} .*?)` \| (\d+) \| (\d+) \| `(.*?)` \|",
        (ROOT / "docs/gallery.md").read_text(encoding="utf-8"),
        re.MULTILINE,
    )
    for command in ("laws", "symmetries")
)


def test_every_row_of_the_gallery_is_run():
    assert len(GALLERY) == len(table("gallery.md", "| equation | command | laws"))
    assert len(SYMMETRY_GALLERY) == len(table("gallery.md", "| equation | command | symmetries"))


@pytest.mark.parametrize("row", GALLERY, ids=lambda row: row[0])
def test_gallery(row, capsys):
    _, arguments, count, families, density = row
    assert main([*shlex.split(arguments), "--format", "json"]) == 0
    laws = json.loads(capsys.readouterr().out)["laws"]
    assert (len(laws), sum("functions" in law for law in laws)) == (int(count), int(families))
    assert density in [law["density"] for law in laws]


@pytest.mark.parametrize("row", SYMMETRY_GALLERY, ids=lambda row: row[0])
def test_gallery_of_symmetries(row, capsys):
    _, arguments, count, families, generator = row
    assert main(shlex.split(arguments)) == 0
    printed, account = capsys.readouterr()
    assert (printed.count("generator: "), printed.count("for any ")) == (int(count), int(families))
    assert f"generator: {generator}\n" in printed and "there are no others" in account


def test_the_reference_holds_every_public_name():
    listed = re.findall(r"^::: fasthomotopy\.(.*)", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert {*listed, "limits"} == {*fh.__all__, *(f"compat.{name}" for name in compat.__all__)}


def test_default_limits():
    rows = re.findall(r"^\| `(\w+)` \| ([\d,]+)\^?(\d*) \|", (ROOT / "docs/limits.md").read_text(), re.MULTILINE)
    assert {name: int(base.replace(",", "")) ** int(power or 1) for name, base, power in rows} == asdict(fh.limits)
