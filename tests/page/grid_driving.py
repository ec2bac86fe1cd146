"""Works the page's grids as a user does."""

from tests.page.serving import LINE, on_work, scenario_of

SCRIPT_OF_PASTE = """(text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def start_editing(page, scenario=LINE):
    """Open a line, without waiting for its figures."""
    on_work(page, "work.open(value)", {"name": "Test line", "scenario": scenario})


def headings(page, grid="stations"):
    return page.locator(f"#grid-{grid} thead th:not(.grid-place) > span").all_text_contents()


def cell(page, row, heading, grid="stations"):
    """Return the cell in this row, counted from 1."""
    column = headings(page, grid).index(heading)
    return page.locator(f"#grid-{grid} tbody tr").nth(row - 1).locator("td").nth(column)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def type_cells(page, text):
    """Type text in which a tab stands for the Tab key, and a line's end for Enter."""
    first, *others = text.split("\t")
    page.keyboard.type(first)
    for other in others:
        press(page, "Tab")
        page.keyboard.type(other)


def enter(page, row, heading, text, grid="stations"):
    cell(page, row, heading, grid).click()
    page.keyboard.type(text)
    press(page, "Enter")


def paste(page, text):
    page.evaluate(SCRIPT_OF_PASTE, text)


def tool(page, name, grid="stations"):
    page.locator(f"#grid-{grid}").get_by_role("button", name=name, exact=True).click()


def choose_columns(page, *labels, grid="stations", shown=True):
    tool(page, "Columns…", grid)
    for label in labels:
        page.get_by_role("dialog").get_by_label(label, exact=True).set_checked(shown)
    finish_dialog(page)


def finish_dialog(page):
    page.evaluate(
        "() => { window.closing = new Promise((done) =>"
        " document.querySelector('dialog[open]').addEventListener('close', done)); }"
    )
    page.get_by_role("dialog").get_by_role("button", name="Done").click()
    page.evaluate("closing.then(() => null)")


def field(page, key):
    return page.locator(f'[id="field-{key}"]')


def unfold(page, title):
    page.locator("summary", has_text=title).click()


def stations_of(page, key=None):
    stations = scenario_of(page)["line"]["stations"]
    if key is None:
        return stations
    return [station.get(key) for station in stations]
