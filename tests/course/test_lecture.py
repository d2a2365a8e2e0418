"""`sdlib lecture`: the explorers alone, in Voilà."""

import re
import sys
from http.client import HTTPConnection

import pytest
from browsing import BAD_OUTPUT, SLIDERS, digest, drag, prose, unrendered
from conftest import LESSONS, ROOT
from servers import serving, wait_for

from sdlib.course._cli import main


def test_an_unknown_lesson_lists_the_known_ones(capsys):
    assert main(["lecture", "7"]) == 1
    assert "Choose from 0 to 6" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for a browser is a Unix command")
def test_only_the_browser_that_it_opens_gets_the_token(tmp_path):
    (tmp_path / "voila.json").write_text('{"Voila": {"ip": "127.0.0.2", "token": ""}}')
    with serving(tmp_path, "lecture", "0", BROWSER="sh -c 'echo %s > opened'") as address:
        host, port, token = address
        assert host == "127.0.0.1"
        opened = tmp_path / "opened"
        link = wait_for(lambda: opened.exists() and opened.read_text().strip(), "the browser")
        assert token not in link
        assert token in (tmp_path / link.removeprefix("file://")).read_text()
        connection = HTTPConnection(host, int(port), timeout=60)
        connection.request("GET", "/")
        assert connection.getresponse().getheader("Location").startswith("/login")
        connection.close()


@pytest.mark.browser
@pytest.mark.parametrize("lesson", LESSONS)
def test_every_explorer_shows_under_its_question_and_no_code_does(page, tmp_path, lesson):
    count = (ROOT / "notebooks" / f"{lesson}.py").read_text(encoding="utf-8").count("= Explorer(")
    with serving(tmp_path, "lecture", lesson[1], "--no-browser") as address:
        page.goto("http://{}:{}/?token={}".format(*address), timeout=900_000)
        page.locator(f"{SLIDERS} img").nth(count - 1).wait_for()
        assert page.locator("img:visible").count() == count
        for box in page.locator(SLIDERS).all():
            before = digest(box.locator("img"))
            drag(page, box.locator(".widget-slider").first)
            wait_for(lambda box=box, old=before: digest(box.locator("img")) != old, "a new picture")
        text = prose(page.locator(".jp-Cell"))
        assert text.count("Predict:") == count
        assert not re.search("✓|Solution", text)
        assert unrendered(page.locator(".jp-Cell")) == []
        assert page.locator(f"pre:visible, {BAD_OUTPUT}").count() == 0
