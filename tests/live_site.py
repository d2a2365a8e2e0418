"""Serve the site of `sdlib site` as a static host would, and drive its JupyterLite."""

import json
import re
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

from browsing import BAD_OUTPUT, SLIDERS, digest, drag
from servers import wait_for

NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
_RUN = f"""async code => {{
    const request = {NOTEBOOK}.sessionContext.session.kernel.requestExecute({{code}});
    let printed = "";
    request.onIOPub = message => {{ printed += message.content.text ?? "" }};
    return {{...(await request.done).content, printed}};
}}"""
_SCROLL = f"""async end => {{
    const notebook = {NOTEBOOK}.content;
    const index = notebook.widgets.findIndex(cell => cell.model.sharedModel.source.endsWith(end));
    await notebook.scrollToItem(index);
    return index;
}}"""


class _Host(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path != f"/{self.server.site}/live/jupyter-lite.json":
            return super().do_GET()
        with open(self.translate_path(self.path), encoding="utf-8") as file:
            settings = json.load(file)
        settings["jupyter-config-data"]["exposeAppInBrowser"] = True  # as window.jupyterapp
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(settings).encode())

    def log_message(self, *_):
        pass


@contextmanager
def hosting(site):
    """Yield the site's address, which is below the host's root as it is on GitHub Pages."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Host, directory=site.parent)) as server:
        server.site = site.name
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        finally:
            server.shutdown()


def run(page, code):
    """Run code in the notebook's kernel, and return what it prints."""
    reply = page.evaluate(_RUN, code)
    assert reply["status"] == "ok", reply
    return reply["printed"]


def ask(page, expression):
    return json.loads(run(page, f"print(__import__('json').dumps({expression}))"))


def open_lesson(page, address, lesson):
    """Press the button on the lesson's page, and wait until the kernel answers."""
    page.goto(f"{address}/notebooks/{lesson}.html")
    page.get_by_role("link", name="Run this lesson in the browser").click()
    status = f"{NOTEBOOK}?.sessionContext?.session?.kernel?.status"
    page.wait_for_function(f"{status} === 'idle'", polling=200, timeout=600_000)
    assert ask(page, "__import__('sys').platform") == "emscripten"


def run_all(page):
    """Run every cell, and return the code cells with their new outputs."""
    page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    cells = page.evaluate(f"{NOTEBOOK}.model.toJSON()")["cells"]
    cells = [cell for cell in cells if cell["cell_type"] == "code"]
    outputs = [output for cell in cells for output in cell["outputs"]]
    faults = [each for each in outputs if "ename" in each or each.get("name") == "stderr"]
    assert faults == [], faults
    assert all(cell["execution_count"] for cell in cells)
    return cells


def explorers_in(cells):
    return re.findall(r"^(\w+) = Explorer\(", "\n".join(c["source"] for c in cells), re.MULTILINE)


def scroll_to(page, ending):
    """Return the cell whose source has this ending. Only cells near the screen are in the page."""
    return page.locator(f".jp-Cell[data-windowed-list-index='{page.evaluate(_SCROLL, ending)}']")


def move_every_slider(page, name):
    """Drag each slider of an explorer to its far end, and wait for the picture of that end."""
    cell = scroll_to(page, f"\n{name}")
    image = cell.locator(f"{SLIDERS} img")
    made = f"__import__('hashlib').sha1({name}.widget.children[-1].value).hexdigest()"
    start, first = ask(page, f"{name}.settings"), digest(image)
    for k, slider in enumerate(start):
        end = drag(page, cell.locator(".widget-slider").nth(k))
        at_end = f"{name}.data[{slider!r}] == {name}._sliders[{slider!r}].values[{end}]"
        wait_for(partial(ask, page, f"bool({at_end})"), f"{name} to reach its end")
        wait_for(lambda: first != digest(image) == ask(page, made), f"the picture of {name}")
        assert cell.locator(BAD_OUTPUT).count() == 0
        run(page, f"{name}.set(**{start})")
        wait_for(lambda: digest(image) == ask(page, made), f"{name} to return")
