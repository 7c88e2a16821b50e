"""Sphinx's settings. The README is the front page, and its table of pages is the site's menu.

The site loads nothing from the network: formulas become MathML here, which browsers typeset.
"""

import re
import shutil
from importlib.metadata import version as installed_version
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

project = "qkep"
release = installed_version("qkep")
root_doc = "README"
include_patterns = ["README.md", "docs", "docs/*.md"]
exclude_patterns = ["build*", ".*"]  # only so that they are not searched
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False  # they would turn --resume into a dash

html_theme = "furo"
html_title = f"qkep {release}"
html_math_renderer = "mathml"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False


def add_menu(_app: Sphinx, page: str, source: list[str]) -> None:
    """Each row of the README's last table becomes a part of the menu."""
    if page == root_doc:
        for topic, links in re.findall(r"^\| (.*?) \| (\[.*)", source[0].split("\n## ")[-1], re.M):
            pages = "\n".join(re.findall(r"\((docs/.*?)\.md\)", links))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {topic}\n\n{pages}\n```\n"


def write_formula(writer: Any, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    # latex2mathml knows `aligned` only as `split`, which has the same layout.
    latex = node.astext().replace("{aligned}", "{split}")
    mathml = convert(latex, display="block" if is_block else "inline")
    for command in re.findall(r"\\[A-Za-z]+", mathml):  # it copies what it does not know
        getLogger(__name__).warning("%s cannot be typeset", command, location=node)
    # Browsers put no space around a function's name, and too much around a bar or a slash.
    thin = 'lspace="0.1em" rspace="0.1em"'
    mathml = re.sub(r"<mi>(sin|cos|tan|arctan|ln|exp)</mi>", rf"<mo {thin}>\1</mo>", mathml)
    mathml = re.sub(r"<mo([^>]*>&#x000(7C|2F|2E);)", r'<mo lspace="0" rspace="0"\1', mathml)
    writer.body.append(f'<div class="formula">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def lower_subscripts(_app: Sphinx, page: nodes.document, _name: str) -> None:
    """Sets symbols such as e_t, which the prose writes as plain text, with a real subscript."""
    for text in list(page.findall(nodes.Text)):
        parts = re.split(r"(?<=\b[^\W\d_])_([a-z0-9φ]{1,5})(?![A-Za-z0-9_])", text.astext())
        if len(parts) > 1 and isinstance(text.parent, nodes.paragraph | nodes.strong):
            pieces = [
                nodes.subscript(text=p) if k % 2 else nodes.Text(p) for k, p in enumerate(parts)
            ]
            text.parent.replace(text, pieces)


def add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("source-read", add_menu)
    app.connect("doctree-resolved", lower_subscripts)
    app.connect("build-finished", add_index)
