"""A headless Chromium that can reach one local server and nothing else."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, Route, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_UNWANTED = (
    # Chromium reads only the last such list, so these are the features that Playwright turns off.
    "AimEnabled",
    "AvoidCorsURLLoaderRestartOnRedirect",
    "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose",
    "HttpsFirstBalancedModeAutoEnable",
    "HttpsUpgrades",
    "LensOverlay",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PaintHolding",
    "PreconnectToSearch",
    "SuppressFullscreenFromUnfocusedView",
    "TcpPortRandomizationWin",
    "ThirdPartyStoragePartitioning",
    "msEdgeUpdateLaunchServicesPreferredVersion",
    "msForceBrowserSignIn",
    # Each new window would load the address bar's menus, which are web pages of their own.
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxPopup",
)
_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    f"--disable-features={','.join(_UNWANTED)}",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    # What interception cannot see, such as a preconnect hint, finds no address.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


def find_chromium() -> str:
    """Return the browser named by the variable CHROMIUM, or else the first one on PATH."""
    setting = os.environ.get("CHROMIUM")
    for name in [setting] if setting else _NAMES:
        if path := shutil.which(name):
            return path
    cause = f"CHROMIUM is {setting!r}, which is no program" if setting else "No Chromium on PATH"
    raise SystemExit(f"{cause}: install Chromium or Chrome, or set CHROMIUM to its path")


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start the browser, and close it afterwards."""
    path = find_chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def fenced_page(browser: Browser, origin: str, **options: Any) -> Iterator[tuple[Page, list[str]]]:
    """Yield a page, and the list of its requests to any other server. Those are never sent."""
    home = urlsplit(origin).netloc
    stopped: list[str] = []

    def is_outside(url: str) -> bool:
        return urlsplit(url).netloc != home

    def stop(route: Route) -> None:
        stopped.append(route.request.url)
        route.abort()

    with browser.new_context(service_workers="block", **options) as context:
        context.route(is_outside, stop)
        context.route_web_socket(is_outside, lambda socket: stopped.append(socket.url))
        yield context.new_page(), stopped


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    request_queue_size = 64

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that leaves a page drops its connections; it reports real failures itself."""


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    """Serve a folder on a free port of localhost, and yield its address."""
    with _Server(("127.0.0.1", 0), partial(_QuietHandler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
