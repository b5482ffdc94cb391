import pytest

from routeplan.report.page import render_page
from tests.report.page.browser import chromium, open_page


# Not for the session: Playwright keeps an event loop running, which other tests must not meet.
@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page, or some HTML. The test fails on any script error or request."""
    pages = []

    def opened(plan, fragment="", **options):
        file = tmp_path / f"map{len(pages)}.html"
        file.write_text(plan if isinstance(plan, str) else render_page(plan), encoding="utf-8")
        pages.append(open_page(browser, file, fragment, **options))
        assert pages[-1].faults == []
        return pages[-1]

    yield opened
    for page in pages:
        page.close()
    assert [fault for page in pages for fault in page.faults + page.asked] == []


@pytest.fixture(scope="session")
def example():
    from routeplan import Scenario, build_plan

    return build_plan(Scenario(example="coquimbo"))
