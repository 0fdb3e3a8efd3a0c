"""Each view's main chart or result is in sight, and nothing in it is cut."""

from playwright.sync_api import expect

from scripts.harness import answered
from tests.browser.steps import download, press

MAIN = {
    "threshold": ".fills",
    "sensitivity": ".plot",
    "compare": ".results table",
    "campaigns": ".result",
    "data": ".drop",
    "model": "textarea",
}
CUT_FIELDS = """() => [...document.querySelectorAll("#view select, #view input[type=text]")].flatMap((field) => {
    if (field.tagName === "INPUT") return field.scrollWidth > field.clientWidth ? [field.value] : [];
    const pen = document.createElement("canvas").getContext("2d");
    pen.font = getComputedStyle(field).font;
    const { text } = field.selectedOptions[0];
    return pen.measureText(text).width + 24 > field.clientWidth ? [text] : [];
})"""


def test_views_fit_the_stage(visit):
    page = visit("?v=1&model=seir&campaign=beta,30,200,0.0001&pin1.p.beta=1&o.from=0.0001234", plotly=False)
    for view, main in MAIN.items():
        page.evaluate("view => import('./assets/js/actions.js').then(({ display }) => display({ view }))", view)
        for width, height in ((683, 384), (1366, 768)):
            answered(page).set_viewport_size({"width": width, "height": height})
            expect(page.locator(f"#view {main}").first).to_be_in_viewport(ratio=0.99)
            assert page.evaluate(CUT_FIELDS) == [], view
        if view == "threshold":
            expect(page.locator("[data-chart=map]")).to_be_in_viewport(ratio=0.99)


def test_the_map_is_a_click_away_and_exports_say_what_they_hold_for(visit):
    page = press(visit("?v=1&model=seir&view=threshold&campaign=beta,30,200,0.1", size=(683, 384)), "Show the map")
    expect(page.locator("[data-chart=map]")).to_be_in_viewport(ratio=0.99)
    press(page, "Export")
    for title in ("Two-parameter map", "Bifurcation diagram", "Eigenvalues"):
        assert ", without campaigns" in download(page, f"{title} as SVG").read_text()
    assert ", with campaigns" in download(page, "Infected over time as SVG").read_text()
