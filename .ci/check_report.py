"""Opens a page of `mepde report` in headless Chromium, and uses it as a reader would.

Usage: check_report.py MEPDE [FOLDER]. Screenshots are left in FOLDER. It needs `chromium`.
"""

import base64
import cmath
import json
import math
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

MEPDE = str(Path(sys.argv[1]).resolve())
TYPED = 'update = "u[n+1,j] = u[n,j] - c*(u[n,j] - u[n,j-1])"'
SCHEMES = [TYPED, "lax_wendroff", "order = 9", "ns5", "leapfrog"]
KEY_CODES = {"Tab": 9, "End": 35, "Home": 36, "ArrowRight": 39}


class Browser:
    """Chromium, driven through the pipe of its DevTools protocol. No port is opened."""

    def __init__(self, profile: str) -> None:
        def give_pipes() -> None:
            os.dup2(0, 3)
            os.dup2(1, 4)

        flags = (
            "--headless --no-sandbox --disable-gpu --disable-background-networking --disable-component-update"
        )
        command = [
            "chromium",
            *flags.split(),
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--remote-debugging-pipe",
        ]
        self.process = subprocess.Popen(
            [*command, f"--user-data-dir={profile}", "about:blank"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            preexec_fn=give_pipes,  # noqa: PLW1509 (this script has no threads)
            close_fds=False,
        )
        self.unread = b""
        self.events: list[Any] = []
        self.session: dict[str, str] = {}
        target = self.ask("Target.createTarget", url="about:blank")
        self.session = self.ask("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.ask(f"{domain}.enable")

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            more = os.read(self.process.stdout.fileno(), 1 << 20)
            assert more, "Chromium ended"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def ask(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        self.process.stdin.write(
            json.dumps({"id": 1, "method": method, "params": params, **self.session}).encode() + b"\0"
        )
        self.process.stdin.flush()
        while "id" not in (reply := self.receive()):
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def seen(self, method: str) -> list[Any]:
        return [event["params"] for event in self.events if event.get("method") == method]

    def value(self, script: str) -> Any:
        reply = self.ask("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def shown(self, selector: str, what: str = "e.textContent") -> Any:
        visible = (
            f"[...document.querySelectorAll({json.dumps(selector)})].filter(e => e.getClientRects().length"
        )
        return self.value(f"{visible} && !e.closest('[data-c]:not(.shown)')).map(e => {what})")

    def press(self, key: str) -> None:
        for kind in ("keyDown", "keyUp"):
            self.ask("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=KEY_CODES[key])


def check_slider(browser: Browser) -> None:
    for _ in range(20):
        browser.press("Tab")
        if browser.value("document.activeElement.type") == "range":
            break
    curves = []
    for key, c in [("Home", 0.05), ("ArrowRight", 0.1), ("End", 2.0)]:
        browser.press(key)
        assert float(browser.shown("output")[0]) == c, "the slider must answer the keyboard"
        stable, amplification = browser.shown("tbody[data-c] tr:first-child td")[:2]
        assert stable == ("yes" if c <= 1 else "no")
        assert amplification == f"{abs(1 - c + c * cmath.exp(-0.5j * math.pi)):.4f}"
        curves.append(browser.shown("#amplitude g polyline", "e.getAttribute('points')"))
    assert all(curves) and curves[0] != curves[1] != curves[2]
    browser.press("Home")
    for _ in range(7):
        browser.press("ArrowRight")
    for figure in ("amplitude", "phase", "convergence", "pulse"):
        assert len(browser.shown(f"#{figure} g polyline")) == len(SCHEMES), figure


def check_layout(browser: Browser, width: int, screenshots: Path | None) -> None:
    browser.ask(
        "Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=False
    )
    assert browser.value("document.documentElement.scrollWidth") <= width, f"the page is wider than {width}"
    # A browser that did not typeset a fraction would put its two parts side by side.
    stacked = "e.children[0].getBoundingClientRect().bottom <= e.children[1].getBoundingClientRect().top"
    assert set(browser.shown("details[open] mfrac", stacked)) == {True}
    if screenshots:
        clip = {
            "x": 0,
            "y": 0,
            "width": width,
            "height": browser.value("document.body.scrollHeight"),
            "scale": 1,
        }
        picture = browser.ask("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)["data"]
        (screenshots / f"report-{width}.png").write_bytes(base64.b64decode(picture))


def check(browser: Browser, page: Path) -> None:
    browser.events.clear()
    browser.ask("Page.navigate", url=page.as_uri())
    while not browser.value("document.readyState == 'complete' && location.protocol == 'file:'"):
        pass
    assert browser.shown("article h3") == SCHEMES
    assert browser.shown(".stencil", "e.querySelectorAll('circle').length") == [3, 4, 11, 10, 4]
    check_slider(browser)
    for width in (1200, 320):
        check_layout(browser, width, Path(sys.argv[2]) if sys.argv[2:] else None)
    assert [sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")] == [page.as_uri()]
    assert not browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded")


if __name__ == "__main__":
    signal.alarm(300)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        report = Path(folder) / "report.html"
        subprocess.run([MEPDE, "report", *SCHEMES, "--output", report], check=True)
        chromium = Browser(f"{folder}/profile")
        try:
            check(chromium, report)
        finally:
            chromium.process.terminate()
            chromium.process.wait()
    print("the page works by keyboard, offline and on a narrow screen")
