"""Uses the web editor in Chromium, and compares what it builds with the desktop program's files.

    scenarios.py PROGRAM SITE [NAME...]

With names, it runs only those checks. `every_node` takes minutes, and runs only by name.
"""

import base64
import io
import re
import subprocess
import sys
import tempfile
import time
import tomllib
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image, ImageStat
from playwright.sync_api import BrowserContext
from tab import Tab, browser, served

ROOT = Path(__file__).resolve().parents[2]
MOST_DOWNLOAD_BYTES = 8_000_000
# Where the editor puts things, in a window of `tab.SIZE`.
FILE_MENU, COPY_LINK = (20, 12), (44, 236)
HELP_MENU, COPY_DIAGNOSTICS = (198, 12), (230, 62)
VIEW = (0, 80, 900, 420)

SMALL = """format = 2
world = { size = 4000, resolution = 257 }
[nodes]
base = { type = "fractal", height = 700 }
worn = { type = "erosion", version = 2, inputs.height = "base" }
result = { type = "terrain", inputs.height = "worn" }
bits = { type = "export", path = "bits.r32", inputs.map = "worn" }
"""


@dataclass
class Bench:
    program: str
    site: Path
    address: str
    context: BrowserContext
    folder: Path

    def open(self, graph: str | None = None) -> Tab:
        link = "" if graph is None else "#graph=" + packed(graph.encode())
        tab = Tab(self.context, self.address + link)
        tab.wait_for_editor()
        return tab

    def write(self, name: str, content: bytes) -> Path:
        (self.folder / name).write_bytes(content)
        return self.folder / name

    def assert_builds_as_the_desktop(self, tab: Tab, graph: Path) -> int:
        """Returns the number of files."""
        name, download = tab.download(tab.build)
        archive = zipfile.ZipFile(io.BytesIO(download))
        found = {name: archive.read(name) for name in archive.namelist()}

        # A package says where its graph is, so this one lies beside it too.
        out = graph.with_name(name.removesuffix(".zip"))
        subprocess.run([self.program, "build", graph, "--out", out], check=True, capture_output=True)
        expected = {file.relative_to(out).as_posix(): file.read_bytes() for file in out.rglob("*") if file.is_file()}
        assert expected
        differing = [name for name in expected | found if expected.get(name) != found.get(name)]
        assert not differing, f"{graph.name}: these differ in the browser: {differing}"
        return len(found)


def packed(content: bytes) -> str:
    return base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")


def save_as(tab: Tab) -> tuple[str, bytes]:
    return tab.download(lambda: tab.press("Control+Shift+s", "Enter"))


def nodes_in(tab: Tab) -> dict[str, Any]:
    nodes: dict[str, Any] = tomllib.loads(save_as(tab)[1].decode())["nodes"]
    return nodes


def diagnostics(tab: Tab) -> str:
    tab.click(*HELP_MENU)
    tab.click(*COPY_DIAGNOSTICS)
    return str(tab.page.evaluate("navigator.clipboard.readText()"))


def assert_draws(bench: Bench, graphics: str) -> None:
    tab = bench.open(SMALL)
    tab.wait_for_land()
    time.sleep(3)
    view = Image.open(io.BytesIO(tab.page.screenshot())).crop(VIEW).convert("L")
    assert ImageStat.Stat(view).stddev[0] > 10

    name, picture = tab.download(lambda: tab.press("F12", "Enter"))
    assert name == "screenshot.png"
    assert ImageStat.Stat(Image.open(io.BytesIO(picture)).convert("L")).stddev[0] > 10
    report = diagnostics(tab)
    assert f'in_use: Some("{graphics}")' in report and "ERROR" not in report, report


def webgl_draws(bench: Bench) -> None:
    assert_draws(bench, "WebGL 2")


def webgpu_draws(bench: Bench) -> None:
    assert_draws(bench, "WebGPU")


def no_graphics_get_a_message(bench: Bench) -> None:
    page = Tab(bench.context, bench.address).page
    page.wait_for_selector("progress[hidden]", state="attached")
    assert "cannot draw" in page.inner_text("#message")


def an_edit_survives_a_reload_and_builds_as_on_the_desktop(bench: Bench) -> None:
    requests: list[str] = []
    bench.context.on("request", lambda request: requests.append(request.url))
    tab = bench.open()
    assert tab.page.evaluate("document.querySelector('progress').position") == 1
    tab.show_2d()
    tab.set_height(1777)

    tab.reload()
    assert tab.page.title().startswith("*")
    name, graph = save_as(tab)
    assert tomllib.loads(graph.decode())["nodes"]["base"]["height"] == 1777
    bench.assert_builds_as_the_desktop(tab, bench.write(name, graph))

    origin = bench.address.removesuffix(f"{bench.site.name}/")
    assert all(url.startswith((bench.address, "blob:" + origin)) for url in requests), requests
    names = {url.removeprefix(bench.address) or "index.html" for url in requests if url.startswith(bench.address)}
    download_bytes = sum((bench.site / name).stat().st_size for name in names)
    print(f"the download is {download_bytes} bytes")
    assert download_bytes < MOST_DOWNLOAD_BYTES


def a_closed_tabs_work_is_offered_and_an_open_ones_is_not(bench: Bench) -> None:
    first = bench.open(SMALL)
    first.set_height(654)
    time.sleep(2)
    second = bench.open(SMALL)
    assert nodes_in(second)["base"]["height"] == 700

    first.page.close()
    third = bench.open()
    third.press("Enter")
    assert nodes_in(third)["base"]["height"] == 654


def a_link_holds_the_graph_and_replaces_no_unsaved_work(bench: Bench) -> None:
    tab = bench.open(SMALL)
    tab.set_height(432)
    assert "#" not in tab.page.url
    tab.click(*FILE_MENU)
    tab.click(*COPY_LINK)
    link = tab.page.evaluate("navigator.clipboard.readText()")

    tab.set_height(321)
    tab.page.goto(link)
    tab.frames()
    tab.press("Escape")
    assert nodes_in(tab)["base"]["height"] == 321

    other = Tab(bench.context, link)
    other.wait_for_editor()
    assert nodes_in(other)["base"]["height"] == 432


def imports_come_by_drop_and_picker_and_survive_a_reload(bench: Bench) -> None:
    graph = b"""format = 2
    world = { size = 4000, resolution = 129 }
    [nodes]
    land = { type = "import", path = "relief.asc" }
    result = { type = "terrain", inputs.height = "land" }
    """
    relief = (ROOT / "tests/frozen/relief.asc").read_bytes()
    files = [bench.write("real.oro", graph), bench.write("relief.asc", relief)]
    tab = bench.open(SMALL)
    tab.drop(files)
    tab.reload()
    assert tab.page.title().startswith("real.oro")
    bench.assert_builds_as_the_desktop(tab, files[0])

    tab.choose("Control+i", [ROOT / "tests/frozen/voids.asc"])
    assert [node["path"] for node in nodes_in(tab).values() if "path" in node] == ["relief.asc", "voids.asc"]


def a_node_is_pasted_once_and_undone(bench: Bench) -> None:
    tab = bench.open(SMALL)
    tab.search("Control+f", "base")
    tab.press("Control+c", "Control+v")
    assert len(nodes_in(tab)) == 5
    tab.press("Control+z")
    name, graph = tab.download(lambda: tab.search("Control+Shift+s", "island"))
    assert name == "island.oro" and len(tomllib.loads(graph.decode())["nodes"]) == 4


def lost_graphics_lose_no_edit(bench: Bench) -> None:
    tab = bench.open(SMALL)
    tab.set_height(543)
    context = "document.querySelector('canvas').getContext('webgl2')"
    with tab.page.expect_navigation():
        tab.page.evaluate(f"{context}.getExtension('WEBGL_lose_context').loseContext()")
    tab.wait_for_editor()
    assert nodes_in(tab)["base"]["height"] == 543


def an_edit_cancels_stale_work(bench: Bench) -> None:
    """A worker learns that its request is stale by failing to fetch a blob."""
    tab = bench.open()
    tab.show_2d()
    with bench.context.expect_event("requestfailed", lambda request: request.url.startswith("blob:")):
        tab.set_height(1500)
    tab.wait_for_land()


def too_large_a_build_is_refused(bench: Bench) -> None:
    # The last has more samples than 32 bits can count.
    for resolution, fits in [(4097, True), (16385, False), (65537, False)]:
        tab = bench.open(SMALL.replace("257", str(resolution)))
        tab.press("Control+b")
        assert (tab.main_button() is not None) == fits
        assert not tab.errors
        tab.page.close()


def every_node(bench: Bench) -> None:
    """Every output of the frozen graphs, which use each version of each node."""
    frozen = ROOT / "tests/frozen"
    others = [
        bench.write(file.name, file.read_bytes()) for file in frozen.iterdir() if file.suffix not in (".oro", ".txt")
    ]
    for graph in sorted(frozen.glob("*.oro")):
        text = graph.read_text("utf-8")
        for number, line in enumerate(graph.with_suffix(".txt").read_text("utf-8").splitlines()):
            address = line.split()[1]
            if not line.endswith("off-level"):
                export = f'\n[nodes.bits_{number}]\ntype = "export"\ninputs.map = "{address}"\npath = "bits/{address}'
                text += f'{export}.{extension_for(bench, graph, address)}"\n'
        text = re.sub(r"(?m)^resolution = .*\n", "", text)
        text = text.replace("[world]\n", "[world]\nresolution = 257\n").replace(
            "world = {", "world = { resolution = 257,"
        )
        file = bench.write(graph.name, text.encode())

        tab = bench.open(SMALL)
        tab.show_2d()
        tab.drop([file, *others])
        print(f"{graph.stem}: {bench.assert_builds_as_the_desktop(tab, file)} files", flush=True)
        tab.page.close()


def extension_for(bench: Bench, graph: Path, address: str) -> str:
    """The most exact format that can hold an output."""
    for extension in ["r32", "exr", "png", "csv"]:
        command = [bench.program, "jobs", str(graph), "--node", address, "--tiles=1x1", "--out", f"x.{extension}"]
        if subprocess.run(command, cwd=bench.folder, capture_output=True, check=False).returncode == 0:
            return extension
    sys.exit(f"no format holds {address}")


# With the best graphics that the browser has for each.
CHECKS: dict[Callable[[Bench], None], str] = {
    an_edit_survives_a_reload_and_builds_as_on_the_desktop: "WebGL 2",
    a_closed_tabs_work_is_offered_and_an_open_ones_is_not: "WebGL 2",
    a_link_holds_the_graph_and_replaces_no_unsaved_work: "WebGL 2",
    imports_come_by_drop_and_picker_and_survive_a_reload: "WebGL 2",
    a_node_is_pasted_once_and_undone: "WebGL 2",
    lost_graphics_lose_no_edit: "WebGL 2",
    an_edit_cancels_stale_work: "WebGL 2",
    too_large_a_build_is_refused: "WebGL 2",
    webgl_draws: "WebGL 2",
    webgpu_draws: "WebGPU",
    no_graphics_get_a_message: "none",
    every_node: "WebGL 2",
}


def main() -> None:
    program, site = (Path(argument).resolve() for argument in sys.argv[1:3])
    by_name = {check.__name__: check for check in CHECKS}
    checks = [by_name[name] for name in sys.argv[3:]] or [check for check in CHECKS if check != every_node]

    for check in checks:
        began = time.monotonic()
        with served(site) as address, browser(CHECKS[check]) as context, tempfile.TemporaryDirectory() as folder:
            check(Bench(str(program), site, address, context, Path(folder)))
        print(f"{check.__name__}: passed in {time.monotonic() - began:.0f} s", flush=True)


if __name__ == "__main__":
    main()
