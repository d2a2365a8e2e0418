"""`sdlib book`: its files, and its pages in a browser that has no network."""

import json
import re
import runpy
from collections import Counter
from importlib import import_module

import pytest
from browsing import moves, prose, unrendered
from conftest import LESSONS, REPRODUCTIONS, ROOT
from docutils.core import publish_doctree

from sdlib.course._cli import main

PARTS = "condensation course fem io reanalysis ritz sensitivity stochastic structures viz"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book") / "my book"
    assert main(["book", str(folder)]) == 0  # which fails on any warning, such as a dead link
    return folder


def words(text):
    return Counter(re.findall("[a-z]{4,}", text))


def test_a_folder_with_files_is_left_alone(saved, tmp_path, capsys):
    mine = saved("mine", "index.html")
    assert main(["book", str(tmp_path)]) == 1
    assert "never overwritten" in capsys.readouterr().err
    assert mine.read_text() == "mine"


def test_a_missing_package_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sdlib.course._files.find_spec", lambda name: name != "myst_nb")
    assert main(["book", str(tmp_path)]) == 1
    assert "pip install myst-nb\n" in capsys.readouterr().err


@pytest.mark.parametrize("module", ["sdlib", *(f"sdlib.{part}" for part in PARTS.split())])
def test_the_reference_has_every_public_name(book, module):
    text = (book / "reference" / f"{module}.html").read_text(encoding="utf-8")
    names = set(import_module(module).__all__) - set(PARTS.split())
    assert [name for name in names if f'id="{module}.{name}"' not in text] == []


def entry(book, name):
    """Return the HTML of one function or class, from its signature to the next one."""
    page = book / "reference" / f"{name.rpartition('.')[0]}.html"
    return page.read_text(encoding="utf-8").split(f'id="{name}"')[1].split('<dt class="sig')[0]


def test_the_reference_gives_types_and_links_them(book):
    text = entry(book, "sdlib.participation")
    assert re.search(r"<strong>M</strong> \(<em>\(n, n\) array or sparse matrix</em>\)", text)
    assert 'href="#sdlib.Modes"' in text
    assert 'href="#sdlib.modes"' in text
    assert "<strong>factors</strong>" in entry(book, "sdlib.Participation")
    assert 'href="sdlib.fem.html#sdlib.fem.Model"' in entry(book, "sdlib.structures.shear_building")


def test_the_manual_links_to_the_reference(book):
    text = (book / "docs" / "earthquakes.html").read_text(encoding="utf-8")
    assert 'href="../reference/sdlib.fem.html#sdlib.fem.end_forces"' in text


def test_no_docstring_shows_its_markup(book):
    for page in (book / "reference").glob("*.html"):
        text = page.read_text(encoding="utf-8").partition("<article")[2].partition("</article")[0]
        assert re.findall(r".{0,30}(?:`|\\[|*_]|-----|:param|Alias for field).{0,30}", text) == []


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("By rising |λ|, with |a|/|b| and |x.", "By rising |λ|, with |a|/|b| and |x."),
        ("φ* M φ = 2 * a*b, and *args or x**2", "φ* M φ = 2 * a*b, and *args or x**2"),
        ("Each with_… method, or λ_ alone", "Each with_… method, or λ_ alone"),
        ("The *master DOFs* are **kept**: ``a | b*``", "The master DOFs are kept: a | b*"),
        ("It is::\n\n    |λ| * 2\n\nor |λ|.", "It is:\n\n|λ| * 2\n\nor |λ|."),
        (">>> 2 * 3 | 1\n7\n\nThen |λ|.", ">>> 2 * 3 | 1\n7\n\nThen |λ|."),
    ],
)
def test_mathematics_in_a_docstring_is_shown_as_written(written, shown):
    lines = written.split("\n")
    runpy.run_path(ROOT / "docs/book/api_reference.py")["escape_mathematics"](None, lines)
    page = publish_doctree("\n".join(lines), settings_overrides={"halt_level": 2})
    assert page.astext() == shown


def test_each_citation_leads_to_the_bibliography(book):
    entries = (book / "docs" / "bibliography.html").read_text(encoding="utf-8")
    for name in LESSONS + REPRODUCTIONS:
        cited = (ROOT / "notebooks" / f"{name}.py").read_text(encoding="utf-8").count("data-cite")
        page = (book / "notebooks" / f"{name}.html").read_text(encoding="utf-8")
        targets = re.findall(r'href="[./]*docs/bibliography.html#(\w+)"', page)
        assert len(targets) == cited
        assert all(f'id="{target}"' in entries for target in targets)


def test_no_page_needs_the_network_or_names_this_machine(book):
    for page in book.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert re.findall(r'<(?:script|link|img)[^>]+(?:src|href)="(?:http|//)[^>]*', text) == []
        assert str(ROOT) not in text
        assert not re.search(r"sdlib-\w{8}/source| at 0x", text)


def test_a_book_without_solutions_has_none_in_any_file(tmp_path):
    assert main(["book", str(tmp_path), "--no-solutions"]) == 0
    files = [file for file in tmp_path.rglob("*.*") if file.suffix in (".html", ".ipynb", ".txt")]
    assert sum(b"Your reasoning here" in file.read_bytes() for file in files) == 2 * len(LESSONS)
    assert not any(re.search(rb"Solution \d\.\d", file.read_bytes()) for file in files)


@pytest.mark.browser
@pytest.mark.parametrize("lesson", LESSONS + REPRODUCTIONS)
def test_a_lesson_has_its_mathematics_pictures_and_notebook(book, page, lesson):
    page.goto((book / "notebooks" / f"{lesson}.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    assert page.locator("mjx-container").count() == page.locator(".math").count()
    assert page.locator(".math").count() > (50 if lesson in LESSONS else 20)
    assert unrendered(page.locator("article")) == []

    saved = (ROOT / "notebooks" / f"{lesson}.ipynb").read_text(encoding="utf-8")
    texts = (c["source"] for c in json.loads(saved)["cells"] if c["cell_type"] == "markdown")
    markup = r"(?s)```.*?```|`.*?`|\$\$.*?\$\$|\$.*?\$|<[!/a-z].*?>|\]\(.*?\)"
    written = " ".join(re.sub(markup, " ", "".join(text)) for text in texts)
    assert words(written) - words(prose(page.locator("article"))) == Counter()
    widths = page.locator("article img").evaluate_all("all => all.map(each => each.naturalWidth)")
    assert len(widths) == saved.count('"image/png": "')
    assert min(widths) > 0
    folded = saved.count("<details>") + saved.count('"hide-input"')
    assert page.locator("details:not([open])").count() == folded
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    link = page.locator("a.download").first.get_attribute("href")
    download = json.loads((book / "notebooks" / lesson).parent.joinpath(link).read_bytes())
    assert download["cells"] == json.loads(saved)["cells"]
    viewers = page.locator("article iframe").all()
    assert len(viewers) == saved.count("view_modes(")
    for viewer in viewers:
        viewer.scroll_into_view_if_needed()
        viewer.content_frame.locator("main.drawn").wait_for()
    if lesson == LESSONS[0]:
        assert moves(page, page.locator("article img").first)


@pytest.mark.browser
def test_search_finds_a_lesson_and_a_function(book, page):
    page.goto((book / "index.html").as_uri())
    for word, target in ("veering", "01_eigenpair"), ("select_masters", "sdlib.condensation"):
        page.fill("input.sidebar-search", word)
        page.press("input.sidebar-search", "Enter")
        page.locator(f"ul.search a[href*='{target}']").first.wait_for()
        assert f"q={word}" in page.url
