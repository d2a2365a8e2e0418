"""The frames a second that `view_modes` draws in Chromium, while the structure is being turned.

python benchmarks/frame_rate.py

Chromium is told to draw without a graphics card, so the figures are those of the processor alone.
"""

import os
import shutil
import sys
from statistics import median

import numpy as np
from playwright.sync_api import Browser, sync_playwright

import sdlib as sd

SECONDS, REPEATS = 2, 3
OPTIONS = [
    "--disable-gpu",
    "--enable-unsafe-swiftshader",
    "--window-size=900,700",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
# A frame is counted once its pixels can be read back, since WebGL may return before it has drawn.
COUNT_FRAMES = """seconds => new Promise(resolve => {
    const drawFrame = draw, start = performance.now();
    let frames = 0;
    draw = amplitude => {
        drawFrame(amplitude);
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        changeView({spin: 1});
        frames++;
        const elapsed = (performance.now() - start) / 1000;
        if (elapsed < seconds) return;
        draw = drawFrame;
        resolve(frames / elapsed);
    };
})"""


def cylinder(around: int, along: int) -> sd.fem.Model:
    """Return a shell of 2 × around × along triangles. The eye looks through two layers of them."""
    angle, z = np.meshgrid(np.arange(around) * 2 * np.pi / around, np.linspace(0, 2, along + 1))
    nodes = np.stack([np.cos(angle), np.sin(angle), z], axis=-1).reshape(-1, 3)
    here = np.arange(around * along).reshape(along, around)
    beside = np.roll(here, -1, axis=1)
    corners = [here, beside, beside + around, here, beside + around, here + around]
    triangles = np.stack(corners, axis=-1).reshape(-1, 3)
    steel = sd.fem.Shell(triangles, E=2e11, poisson=0.3, density=7850, thickness=0.01)
    return sd.fem.Model(nodes, steel).with_support(range(around))


def bending(shell: sd.fem.Model) -> list[float]:
    """Return a shape like the first mode. The speed of drawing does not depend on the shape."""
    return [shell.nodes[node, 2] ** 2 * (name == "ux") for node, name in shell.dofs]


def measure(browser: Browser, html: str) -> tuple[float, float]:
    """Return the frames a second, and the milliseconds of processor time that a frame takes."""
    page = browser.new_page(no_viewport=True)
    page.set_content(f"<!doctype html>{html}")
    viewer = page.frame_locator("iframe").locator("main.drawn")
    viewer.wait_for()
    count = f"() => ({COUNT_FRAMES})({SECONDS})"
    viewer.evaluate(count)  # to warm up
    before = processor_seconds(browser)
    rates = [viewer.evaluate(count) for _ in range(REPEATS)]
    used = processor_seconds(browser) - before
    page.close()
    return median(rates), 1000 * used / (SECONDS * sum(rates))


def processor_seconds(browser: Browser) -> float:
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return float(sum(process["cpuTime"] for process in processes))


def main() -> None:
    names = os.environ.get("SDLIB_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        sys.exit("Chromium is not on the PATH. Install it, or set SDLIB_CHROMIUM to it.")
    shells = [cylinder(*divisions) for divisions in ((30, 10), (100, 30), (200, 50))]
    pages = [sd.viz.view_modes(shell, bending(shell)).html for shell in shells]
    print("| triangles | screen | frames a second | processor time for a frame (ms) |")
    print("| --- | --- | --- | --- |")
    with sync_playwright() as driver:
        for density in 1, 2:
            options = [*OPTIONS, f"--force-device-scale-factor={density}"]
            browser = driver.chromium.launch(executable_path=path, args=options)
            for shell, html in zip(shells, pages, strict=True):
                rate, cost = measure(browser, html)
                count = len(shell.groups[0])
                print(f"| {count:,} | {density}× | {rate:.0f} | {cost:.0f} |", flush=True)
            browser.close()


if __name__ == "__main__":
    main()
