"""A page in the system's Chromium, driven by Playwright."""

import contextlib
import shutil

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 60  # seconds for any one answer
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"

needs_chromium = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on the PATH")


@contextlib.contextmanager
def launched():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[OFFLINE])


class Browser:
    """One person's browser. `script` runs in each page that is opened."""

    def __init__(self, chromium, script="", locale="en"):
        self._chromium, self._script, self._locale = chromium, script, locale
        self.page = None
        self.complaints = []  # every console message, uncaught exception and dialog
        self.requests = []

    def close(self):
        if self.page:
            self.page.context.close()

    def open(self, url, width=1280, height=900, scheme="light"):
        """The first page decides whether this is a phone, and later ones find what it stored."""
        size = {"width": width, "height": height}
        if self.page is None:
            self._start(size, phone=width < 600)
        self.page.goto("about:blank")
        self.page.set_viewport_size(size)
        self.page.emulate_media(color_scheme=scheme)
        self.page.goto(url)
        self.page.evaluate(f"{self._script}; null")

    def _start(self, size, phone):
        self.page = self._chromium.new_page(
            viewport=size, is_mobile=phone, has_touch=phone, locale=self._locale
        )
        self.page.set_default_timeout(1000 * PATIENCE)
        for event in ("console", "pageerror", "dialog"):
            self.page.on(event, lambda found: self.complaints.append(found))
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.on("request", lambda request: self.requests.append(request.url))

    def evaluate(self, expression):
        return self.page.evaluate(expression)

    def text(self, selector):
        return self.page.locator(selector).first.text_content()

    def count(self, selector):
        return self.page.locator(selector).count()

    def press(self, key):
        self.page.keyboard.press(key)

    def click(self, selector):
        self.page.locator(selector).first.click()

    def wait_for(self, expression):
        """As a function, since the pages' policy lets no text be run as script."""
        return self.page.wait_for_function(f"() => {expression}").json_value()
