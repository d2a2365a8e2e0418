"""The time that each lesson takes in Chromium, on a site from `sdlib site --pyodide FOLDER`.

Run `python benchmarks/browser.py SITE [LESSON ...]`, with the lessons given by their numbers.
"""

import os
import shutil
import sys
from pathlib import Path
from time import perf_counter

import numpy as np
from playwright.sync_api import Browser, sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from live_site import explorers_in, hosting, move_every_slider, open_lesson, run_all

OPTIONS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]


def clocks(browser: Browser) -> list[float]:
    """Return the seconds on the clock, and those of processor time that the pages have used."""
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return [
        perf_counter(),
        sum(each["cpuTime"] for each in processes if each["type"] == "renderer"),
    ]


def measure(browser: Browser, address: str, lesson: str) -> None:
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.set_default_timeout(600_000)
    readings = [clocks(browser)]
    open_lesson(page, address, lesson)
    readings.append(clocks(browser))
    names = explorers_in(run_all(page))
    readings.append(clocks(browser))
    for name in names:
        move_every_slider(page, name)
    readings.append(clocks(browser))
    times = (f"{clock:.0f} ({processor:.0f})" for clock, processor in np.diff(readings, axis=0))
    print(lesson, *times, len(names), f"{os.getloadavg()[0]:.1f}", sep=" | ", flush=True)


def main(site: Path, numbers: list[str]) -> None:
    chromium = shutil.which(os.environ.get("SDLIB_CHROMIUM", "chromium"))
    print("Seconds on the clock, and of processor time in brackets")
    print("lesson | kernel's start | all cells | all sliders | explorers | load average")
    with hosting(site) as address, sync_playwright() as driver:
        for lesson in sorted(site.glob("notebooks/0*.html")):
            if not numbers or lesson.stem[1] in numbers:
                with driver.chromium.launch(executable_path=chromium, args=OPTIONS) as browser:
                    measure(browser, address, lesson.stem)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
