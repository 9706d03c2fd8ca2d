"""Laws and lists of them, as text for a paper."""

import re
import shutil
import subprocess

import pytest

import fasthomotopy as fh
from fasthomotopy.io.writers.page import LINE_WIDTH, width

FIFTH_ORDER = "u_t + a*u^2*u_x + b*u_x*u_xx + c*u*u_xxx + u_5x"
ROOT = "sqrt(1 + u_x^2 + u_y^2 - u_t^2 + a*u^4 + b*u^6 + c*u_x^2*u_y^2 + u^2*u_x^2)"


def sides(latex):
    """The right side of each left one, with its lines joined."""
    body = re.sub(r"\\(?:begin|end)\{align\*\}|\\displaybreak\[0\]|\\\\\n&\\quad", " ", latex)
    return dict(map(str.strip, row.replace("&", "").split("=")) for row in re.split(r"\\\\|, \\qquad", body))


@pytest.mark.parametrize(
    ("equation", "rank"),
    [("u_t + a*u*u_x + u_xxx", 12), ("u_t + (a + b)^2*(a - c)*u*u_x + (a - 2*b)*u_xxx", 8), ("u_t + u*u_x + u_xxx", 2)],
)
def test_the_lines_fit_and_say_the_same(equation, rank):
    (law,) = fh.conservation_laws(equation, rank=rank, branches=False)
    latex = law.to_text("latex")
    assert all(len(line) < 250 and width(line) < LINE_WIDTH + 5 for line in latex.splitlines())
    written = sides(latex)
    assert fh.pack(written[r"\rho"]) == law.density and fh.pack(written["J^{x}"]) == law.flux[0]


def test_parameters_are_collected_and_factored():
    (law,) = fh.conservation_laws("u_t + (a + b)^2*u*u_x + u_xxx", rank=2)
    assert r"\frac{1}{2} \bigl(a + b\bigr)^{2} u^{2} + u_{xx}" in law.to_text("latex")


def test_laws_are_grouped_by_their_conditions():
    laws = fh.conservation_laws(FIFTH_ORDER, rank=[4, 6, 8])
    headings = re.findall("^If .*", laws.to_text("latex"), re.MULTILINE)
    assert "If $b = 2 c$:" in headings
    assert len(headings) == len(set(headings)) == len({frozenset(law.conditions) for law in laws}) < len(laws)


def test_a_wide_radicand_gets_a_name():
    written = sides(fh.noether_law(ROOT, {"t": 1}).to_text("latex"))
    assert r"\sqrt{A_{1}}" in written[r"\rho"] and fh.pack(written["A_{1}"]) == fh.pack(f"{ROOT}^2")


def test_a_family_prints_primes():
    law = next(law for law in fh.find_laws("h_t + (h*u)_x, u_t + u*u_x") if "Subs" in str(law.multipliers))
    assert not any("Subs" in text for text in (str(law), repr(law), law.to_text("latex"), law.to_text("mathematica")))


def test_short_entries_share_a_display():
    latex = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=[2, 4]).to_text("latex")
    assert latex.count(r"\begin") == 1 and latex.count(r"\rho") == 2


def test_styles():
    laws = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=2)
    assert laws.to_text() == str(laws) and laws[0].to_text("mathematica").startswith('{"density" -> u[x, t], "flux"')
    with pytest.raises(fh.InputError, match="must be one of"):
        laws.to_text("html")


def test_an_empty_list_says_how_the_names_were_read():
    laws = fh.conservation_laws("u_t + k*u*u_x + u_xxx", rank=3)
    for text in (str(laws), repr(laws), laws.searched, laws.to_text("latex")):
        assert "read as independent: x; time: t; dependent: u; constants: k" in text


@pytest.mark.stress
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_tex_finds_no_line_too_wide(tmp_path):
    answers = [fh.conservation_laws(FIFTH_ORDER, rank=[6, 8, 12]), fh.noether_law(ROOT, {"t": 1})]
    answers += [fh.conservation_laws("u_t + u*u_x + u_xxx", rank=22), fh.find_laws("u_t = u_xx")]
    body = "\n".join(answer.to_text("latex") for answer in answers)
    page = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "laws.tex").write_text(page)
    assert b"Overfull" not in subprocess.check_output(["pdflatex", "-halt-on-error", "laws"], cwd=tmp_path)
