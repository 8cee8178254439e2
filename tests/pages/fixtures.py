"""Chromium, for every test of a page. A test fails if its page logs an error or throws."""

import os
import shutil

import pytest

DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 390, "height": 844}
# WebGL is emulated for the 3D views. Painting pages through that emulation too would be several times slower.
_WITHOUT_A_GPU = ["--enable-unsafe-swiftshader", "--disable-gpu-rasterization", "--disable-gpu-compositing"]


@pytest.fixture(scope="session")
def chromium():
    """One browser for all tests: the system's Chromium or Chrome, or else Playwright's own."""
    from playwright.sync_api import Error, expect, sync_playwright

    expect.set_options(timeout=60_000)
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=found, args=_WITHOUT_A_GPU)
        except Error as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"Chromium does not start: {str(error)[:200]}")
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium, live_server):
    """Open pages, each in a browser profile of its own: `open_page(signed_in=False, phone=True)`.

    `page.goto("/runs/…")` takes a path. Where a test provokes a refusal, it says so: `page.expected_statuses.add(422)`.
    """
    contexts, faults = [], []

    def open_one(*, signed_in=True, phone=False):
        context = chromium.new_context(
            base_url=live_server.url, viewport=PHONE if phone else DESKTOP, has_touch=phone, locale="en-GB"
        )
        contexts.append(context)
        context.set_default_timeout(60_000)
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        if signed_in:
            context.add_cookies(_session_cookies(chromium, live_server))
        page = context.new_page()
        page.expected_statuses = set()

        def log(message):
            expected = any(f"status of {status}" in message.text for status in page.expected_statuses)
            if message.type == "error" and not expected:
                faults.append(f"{message.text} ({message.location['url']})")

        page.on("console", log)
        page.on("pageerror", lambda error: faults.append(f"{error.message}\n{error.stack}"))
        return page

    yield open_one
    for context in contexts:
        context.close()
    assert not faults, "The browser's console has errors:\n" + "\n".join(faults)


@pytest.fixture
def page(open_page):
    """A signed-in page at desktop size."""
    return open_page()


_cookies = {}


def _session_cookies(chromium, server):
    """Sign in once for each server."""
    if server.url not in _cookies:
        context = chromium.new_context()
        context.new_page().goto(server.sign_in_url)
        _cookies[server.url] = context.cookies()
        context.close()
    return _cookies[server.url]
