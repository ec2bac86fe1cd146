import pytest
from playwright.sync_api import expect, sync_playwright

from palletloop.ui.app import create_app
from palletloop.ui.saved import SavedLines, SavedReports
from palletloop.ui.service import Service
from palletloop.ui.site import Site
from tests.end_to_end.test_browser import CHROMIUM, FLAGS
from tests.page.serving import PATIENCE
from tests.servers import Ui


@pytest.fixture
def web(url, tmp_path):
    """The page's application in this process, as a client that knows the secret."""
    site = Site(Service(url), SavedLines(tmp_path / "lines"), SavedReports(tmp_path / "reports"))
    web = create_app(site).test_client()
    web.environ_base["HTTP_X_SECRET"] = site.secret
    yield web
    site.service.close()


@pytest.fixture(scope="package")
def ui(url, tmp_path_factory):
    with Ui(tmp_path_factory.mktemp("data"), "--url", url) as ui:
        yield ui


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed, so no page was opened")
    expect.set_options(timeout=PATIENCE)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS) as browser,
    ):
        yield browser


@pytest.fixture
def visit(browser):
    """Yield a function that opens a tab. No script may fail, and nothing may come from elsewhere."""
    faults = []

    def note_error(message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def note_failure(response):
        if response.status == 404 or response.status >= 500:
            faults.append(response.url)

    def note_stranger(request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:")):
            faults.append(request.url)

    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(PATIENCE)

        def visit(address):
            page = context.new_page()
            page.on("console", note_error)
            page.on("pageerror", lambda error: faults.append(error))
            page.on("response", note_failure)
            page.on("request", note_stranger)
            page.goto(address)
            return page

        yield visit
    assert faults == []


@pytest.fixture
def page(visit, ui):
    """A tab that shows Start."""
    return visit(ui.address)
