"""The web editor in Chromium, driven as a user drives it: by keys and the mouse."""

import functools
import http.server
import io
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from PIL import Image
from playwright.sync_api import BrowserContext, sync_playwright

SIZE = (1366, 768)
PATIENCE_MS = 240_000
# Where the editor puts things in a window of that size, and the colour of a button that is ready.
VIEW_2D = (59, 38)
FRACTAL_HEIGHT = (1276, 204)
BUILD_NOW_X = 71
ACCENT = (0xE8, 0xA0, 0x45)
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
GRAPHICS = {
    "WebGL 2": ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    "WebGPU": [
        "--enable-unsafe-webgpu",
        "--enable-features=Vulkan",
        "--use-vulkan=swiftshader",
        "--use-webgpu-adapter=swiftshader",
        "--use-angle=swiftshader",
    ],
    "none": ["--disable-gpu", "--disable-3d-apis"],
}


class PlainHost(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def served(site: Path) -> Iterator[str]:
    """Gives the address of a site, which is not at its host's root."""
    handler = functools.partial(PlainHost, directory=str(site.parent))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


@contextmanager
def browser(graphics: str) -> Iterator[BrowserContext]:
    """A new profile. `graphics` is the best that it has."""
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET + GRAPHICS[graphics])
        context = chromium.new_context(viewport={"width": SIZE[0], "height": SIZE[1]})
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        context.set_default_timeout(PATIENCE_MS)
        yield context
        chromium.close()


class Tab:
    def __init__(self, context: BrowserContext, address: str) -> None:
        self.page = context.new_page()
        self.errors: list[str] = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("dialog", lambda question: question.accept())
        self.page.goto(address)

    def wait_for_editor(self) -> None:
        self.page.wait_for_selector("#cover[hidden], progress[hidden]", state="attached")
        assert self.page.is_hidden("#cover"), self.page.inner_text("#cover")
        self.frames()

    def wait_for_land(self) -> None:
        self.frames()
        self.page.wait_for_selector("canvas[aria-busy=false]")

    def frames(self, count: int = 3) -> None:
        for _ in range(count):
            self.page.evaluate("new Promise(requestAnimationFrame)")

    def press(self, *keys: str) -> None:
        for key in keys:
            self.page.keyboard.press(key)
            self.frames()

    def type(self, text: str) -> None:
        self.page.keyboard.type(text)
        self.frames()

    def click(self, x: int, y: int) -> None:
        self.page.mouse.move(x, y)
        self.frames(2)
        self.page.mouse.click(x, y)
        self.frames()

    def search(self, key: str, text: str) -> None:
        self.press(key)
        self.type(text)
        self.press("Enter")

    def show_2d(self) -> None:
        """Software graphics take the 3D view's time from everything else."""
        self.click(*VIEW_2D)

    def set_height(self, metres: int) -> None:
        """Of a fractal that is called `base`."""
        self.search("Control+f", "base")
        self.click(*FRACTAL_HEIGHT)
        self.type(str(metres))
        self.press("Enter")

    def main_button(self) -> tuple[int, int] | None:
        """The lowest in the Build window that can be pressed."""
        time.sleep(0.5)
        picture = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        column = picture.crop((BUILD_NOW_X, 0, BUILD_NOW_X + 1, SIZE[1] * 3 // 4)).tobytes()
        found = column.rfind(bytes(ACCENT) * 8)
        return None if found < 0 else (BUILD_NOW_X + 30, found // 3)

    def build(self) -> None:
        self.press("Control+b")
        button = self.main_button()
        assert button, "the build is refused"
        self.click(*button)

    def choose(self, key: str, files: list[Path]) -> None:
        with self.page.expect_file_chooser() as chooser:
            self.page.keyboard.press(key)
        chooser.value.set_files(files)
        time.sleep(0.5)
        self.frames()

    def drop(self, files: list[Path]) -> None:
        session = self.page.context.new_cdp_session(self.page)
        data = {"items": [], "files": [str(file) for file in files], "dragOperationsMask": 1}
        for kind in ["dragEnter", "dragOver", "drop"]:
            session.send("Input.dispatchDragEvent", {"type": kind, "x": 500, "y": 600, "data": data})
        time.sleep(0.5)
        self.frames()

    def download(self, act: Callable[[], None]) -> tuple[str, bytes]:
        with self.page.expect_download() as download:
            act()
        return download.value.suggested_filename, download.value.path().read_bytes()

    def reload(self) -> None:
        self.page.reload()
        self.wait_for_editor()
