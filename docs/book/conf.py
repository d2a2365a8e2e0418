"""Sphinx's settings for `sdlib book`."""

import json
import sys
from base64 import b64decode
from hashlib import sha256
from pathlib import Path
from typing import Any

from docutils import nodes

import sdlib

sys.path.insert(0, str(Path(__file__).resolve().parent))  # for api_reference.py

project, version = "sdlib", sdlib.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinxcontrib.bibtex",
    "api_reference",
]
exclude_patterns = ["downloads", "docs/book"]

nb_execution_mode = "off"  # the lessons hold their outputs
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
bibtex_bibfiles = [str(Path(__file__).resolve().parents[1] / "references.bib")]
bibtex_default_style = "plain"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # the menu would fetch further files

default_role, smartquotes = "code", False
autodoc_default_options = {"members": True, "inherited-members": "ndarray, tuple, BaseException"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types, with their shapes
autosummary_generate = False
# These keep "K, M" together as one entry, and set attributes like parameters.
napoleon_google_docstring = napoleon_use_param = napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]

html_theme, html_title = "furo", "sdlib"
html_static_path, html_css_files = ["static"], ["book.css"]
html_copy_source = html_show_copyright = False


def keep_equations_as_written(app: Any, page: Any) -> None:
    """Sphinx would wrap an equation with a matrix in an environment that forbids its number."""
    for equation in page.findall(nodes.math_block):
        equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]
        equation["nowrap"] = equation["no-wrap"] = True  # the name changed in Sphinx 8.2


def describe_pictures(app: Any, page: Any) -> None:
    """MyST-NB drops an output's alternative text. It names the picture's file by its hash."""
    source, texts = Path(page["source"]), {}
    if source.suffix != ".ipynb":
        return
    for cell in json.loads(source.read_bytes())["cells"]:
        for output in cell.get("outputs", []):
            if text := output.get("metadata", {}).get("image/png", {}).get("alt"):
                texts[sha256(b64decode("".join(output["data"]["image/png"]))).hexdigest()] = text
    for image in page.findall(nodes.image):
        if text := texts.get(Path(image["uri"]).stem):
            image["alt"] = text


def setup(app: Any) -> None:
    app.connect("doctree-read", keep_equations_as_written)
    app.connect("doctree-read", describe_pictures)
