import os
import shutil

import pytest

from tests.support.web import serving

# It reflects neither ARIA's attributes nor `role` as properties.
AS_FIREFOX_115 = "for (const name in Element.prototype) if (/^(aria|role$)/.test(name)) delete Element.prototype[name];"


@pytest.fixture
def web(club):
    with serving(club) as running:
        yield running


@pytest.fixture(scope="module")
def chromium():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("Chromium is not installed: apt-get install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def open_page(chromium, web):
    """Opens a browser of its own on the club's web. A script's error or a breach of the policy fails the test."""
    contexts, faults = [], []

    def opened(path, **options):
        contexts.append(chromium.new_context(base_url=web.url, **options))
        contexts[-1].add_init_script(AS_FIREFOX_115)
        page = contexts[-1].new_page()
        page.set_default_timeout(45_000)
        page.on("pageerror", lambda fault: faults.append(str(fault)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: request.url.startswith(web.url) or faults.append(request.url))
        page.goto(path)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []
