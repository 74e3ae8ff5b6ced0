import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome", "chrome")
    with sync_playwright() as playwright:
        yield (started := playwright.chromium.launch(executable_path=path))
        started.close()


@pytest.fixture
def open_page(browser, tmp_path):
    """Opens a report from a file. A script error, a dialog or a request for anything else fails the test."""
    troubles, pages = [], []

    def show(content, fragment="", **options):
        path = tmp_path / f"report{len(pages)}.html"
        path.write_bytes(content)
        options = {"viewport": {"width": 1280, "height": 720}, "reduced_motion": "reduce", **options}
        pages.append(page := browser.new_page(offline=True, **options))
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("console", lambda message: troubles.append(message.text))
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda each: each.url.startswith((path.as_uri(), "data:")) or troubles.append(each.url))
        page.goto(path.as_uri() + fragment)
        return page

    yield show
    for page in pages:
        page.close()
    assert troubles == []
