"""Opening a map page in Chromium, cut off from every network, for tests and measurements."""

import re
import shutil
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def chromium():
    """The one on PATH, else Playwright's own."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--host-resolver-rules=MAP * ~NOTFOUND"],
        )


def open_page(browser, file: Path, fragment="", size=(1400, 860), **options):
    """The page, with `faults` (script errors) and `asked` (its requests, all of them blocked)."""
    page = browser.new_page(viewport={"width": size[0], "height": size[1]}, **options)
    page.faults, page.asked = [], []
    address = file.resolve().as_uri()

    def note_request(request):
        if request.url.partition("#")[0] != address:
            page.asked.append(request.url)

    page.route(re.compile("^(?!file:)"), lambda route: route.abort())
    page.on("request", note_request)
    page.on("pageerror", lambda error: page.faults.append(error.stack or error.message))
    page.goto(f"{address}#{fragment}")
    return page
