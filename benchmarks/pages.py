"""The report and the playground. Targets: a report of `dog` in under a minute and 15 MB, and a
playground that keeps real time. The baseline is the simulated time that each of them covers.

The playground runs with a browser attached that does not draw, as when that is on another computer.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

MONET = [sys.executable, "-m", "monet_ros"]
# A frame takes a second to draw without a graphics card, which is no fault of the server's.
NO_DRAWING = "Object.assign(WebGL2RenderingContext.prototype, {drawElements() {}, drawArrays() {}})"


def report(archive: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        page, began = Path(folder, "report.html"), time.monotonic()
        subprocess.run([*MONET, "report", archive, "-o", page], check=True, capture_output=True)
        seconds, walks = time.monotonic() - began, page.read_text("utf-8").count('"verdict"')
        print(
            f"report: {seconds:.0f} s and {page.stat().st_size / 1e6:.1f} MB for {walks} walks, "
            f"or {5 * walks / seconds:.0f} times real time"
        )


def playground(archive: str, seconds: float) -> None:
    server = psutil.Popen([*MONET, "play", archive, "--port", "0"], stdout=subprocess.PIPE)
    try:
        with sync_playwright() as playwright:
            chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = chromium.new_page(device_scale_factor=0.25)
            page.add_init_script(NO_DRAWING)
            page.goto(re.search(r"http://\S+", server.stdout.readline().decode())[0])
            for harm in (None, "Limp"):
                if harm:
                    page.get_by_role("button", name=harm).click()
                began, used, paces = time.monotonic(), sum(server.cpu_times()[:2]), []
                while time.monotonic() < began + seconds:
                    page.wait_for_timeout(1000)
                    paces.append(float(page.get_attribute("#status", "data-pace")))
                share = (sum(server.cpu_times()[:2]) - used) / (time.monotonic() - began)
                print(
                    f"playground, {'searching a gait' if harm else 'whole'}: "
                    f"{sum(paces) / len(paces):.0%} of real time, {min(paces):.0%} in the worst "
                    f"3 s, on {share:.0%} of a core"
                )
    finally:
        server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", nargs="?", default="dog")
    parser.add_argument("--seconds", type=float, default=15)
    options = parser.parse_args()
    report(options.archive)
    playground(options.archive, options.seconds)


if __name__ == "__main__":
    main()
