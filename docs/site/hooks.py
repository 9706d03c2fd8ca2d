"""MkDocs hooks: the README is the front page, and formulas become MathML, which needs no script and no network."""

import html
import logging
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
log = logging.getLogger("mkdocs.hooks")


def on_config(config: Any) -> None:
    """A page that mkdocs.yml does not place goes to the end of the guide."""
    placed = set(re.findall(r"[\w-]+\.md", str(config.nav)))
    guide = next(entry["Guide"] for entry in config.nav if isinstance(entry, dict) and "Guide" in entry)
    guide += sorted({path.name for path in (ROOT / "docs").glob("*.md")} - placed)


def on_files(files: Files, config: Any) -> Files:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    for path in (ROOT / "examples").glob("*.*"):
        files.append(File.generated(config, f"examples/{path.name}", abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return markdown.replace("](../README.md", "](index.md").replace("](../examples/", "](examples/")


def on_page_content(content: str, page: Page, **_: Any) -> str:
    def typeset(match: re.Match[str]) -> str:
        tag, latex = match[1], html.unescape(match[2])
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        for command in re.findall(r">(\\[A-Za-z]+)<", mathml):
            log.warning("%s: a formula holds the unknown command %s", page.file.src_uri, command)
        return f'<{tag} class="arithmatex">{mathml}</{tag}>'

    return FORMULA.sub(typeset, content)
