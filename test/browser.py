"""Opens pages in a real Chromium, at a laptop's size, and holds them to good behaviour."""

import io
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH")

# WebGL in software, and no name that could lead off this machine.
_FLAGS = ["--enable-unsafe-swiftshader", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# Drawn in software, sixty frames a second would fill every core.
_FEW_FRAMES = """
const request = requestAnimationFrame;
window.requestAnimationFrame = (draw) => setTimeout(() => request(draw), 200);
window.cancelAnimationFrame = (frame) => clearTimeout(frame);
"""


@contextmanager
def opened(url, scale=1):
    """Afterwards there must have been no script error, and no request to another place."""
    errors, addresses = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)
        page = browser.new_page(viewport={"width": 1366, "height": 768}, device_scale_factor=scale)
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        for event in ("request", "websocket"):
            page.on(event, lambda request: addresses.append(request.url))
        page.errors = errors
        page.add_init_script(f"{{{_FEW_FRAMES}}}")
        page.goto(url)
        yield page
        browser.close()
    assert errors == []
    sent = {address for address in addresses if not address.startswith(("data:", "blob:"))}
    assert {urlsplit(address).netloc for address in sent} == {urlsplit(url).netloc}
    assert not url.startswith("file:") or sent == {url}


def pixels(part, **options):
    picture = Image.open(io.BytesIO(part.screenshot(**options)))
    return np.asarray(picture.convert("RGB")).astype(int)


def count_of(picture, channel):
    """The pixels in which red (0), green (1) or blue (2) far outweighs the other two."""
    return int((picture[..., channel] > 40 + np.delete(picture, channel, -1).max(-1) * 1.5).sum())
