"""Times the web editor on the default example, beside the desktop program: `speed.py PROGRAM SITE`."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tab import Tab, browser, served

ROUNDS = 3
# Notes when each picture of the land comes from a worker, each key, and whatever holds up the page.
PROBE = """
    Object.assign(window, { pictures: [], keys: [], stalls: [] });
    window.Worker = class extends Worker {
        constructor(...given) {
            super(...given);
            this.addEventListener("message", ({ data }) => {
                const bytes = data.pieces?.reduce((sum, piece) => sum + piece.length, 0);
                if (bytes > 300_000) pictures.push(performance.now());
            });
        }
    };
    addEventListener("keydown", () => keys.push(performance.now()), true);
    const note = (list) => stalls.push(...list.getEntries().map(({ duration }) => duration));
    new PerformanceObserver(note).observe({ type: "longtask" });
"""


def desktop_build_s(program: str, threads: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        subprocess.run([program, "build", f"--threads={threads}"], cwd=folder, check=True, capture_output=True)
        return time.monotonic() - began


def in_browser(address: str) -> dict[str, float]:
    """In seconds."""
    figures = {}
    with browser("WebGL 2") as context:
        context.add_init_script(PROBE)
        began = time.monotonic()
        tab = Tab(context, address)
        tab.wait_for_editor()
        figures["from the link to the editor"] = time.monotonic() - began
        tab.show_2d()
        tab.wait_for_land()
        figures["to the first land"] = tab.page.evaluate("pictures[0]") / 1000
        figures["to the finished preview"] = time.monotonic() - began

        time.sleep(3)
        tab.press("p")
        tab.page.evaluate("stalls.length = 0")
        tab.set_height(1900)
        tab.wait_for_land()
        waits = tab.page.evaluate("pictures.map((time) => time - keys.at(-1)).filter((wait) => wait > 0)")
        figures["from an edit of the first node to a draft"] = waits[0] / 1000
        figures["to 513 samples"] = waits[1] / 1000
        figures["the page's longest pause meanwhile"] = tab.page.evaluate("Math.max(50, ...stalls)") / 1000

        time.sleep(3)
        with tab.page.expect_download():
            tab.build()
            began = time.monotonic()
        figures["the package"] = time.monotonic() - began
    return figures


def main() -> None:
    program, site = (Path(argument).resolve() for argument in sys.argv[1:3])
    rounds = []
    with served(site) as address:
        for _ in range(ROUNDS):
            desktop = {
                f"on the desktop, with {count} threads": desktop_build_s(str(program), count) for count in (1, 2)
            }
            rounds.append(in_browser(address) | desktop)
    for name in rounds[0]:
        print(f"{name}: {statistics.median(figures[name] for figures in rounds):.2f} s")


if __name__ == "__main__":
    main()
