from playwright.sync_api import expect

from tests.page.serving import LINE, await_stage, open_line, scenario_of


def test_a_line_is_answered_and_outlasts_a_reload(page):
    open_line(page)
    page.reload()
    await_stage(page, "precise")
    expect(page.locator("#headline")).to_contain_text("Makes")
    assert scenario_of(page) == LINE
