import re

from playwright.sync_api import expect

from models.workspace import VIEWS
from scripts.harness import answered, settled
from tests.browser.steps import box, download, hold_at, open_view, press, r0
from tests.support import HOSTILE, HOSTILE_MODEL, saved


def upload(page, label, name, content):
    page.get_by_label(label).set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def test_editing_a_model(visit):
    page = visit("?model=sir&view=model")
    editor = page.get_by_label("Model file", exact=True)
    broken = editor.input_value().replace('"beta * S', '"2 * bta * S')
    editor.fill(broken)
    expect(press(page, "Apply").get_by_role("tabpanel")).to_contain_text("flow 1: unknown name bta; did you mean beta?")
    open_view(open_view(page, "Phase"), "Model")
    assert (editor.input_value(), r0(page).inner_text()) == (broken, "3.000")
    editor.fill(broken.replace("bta", "beta"))
    expect(r0(press(page, "Apply"))).to_have_text("6.000")
    assert "2 * beta" in download(page, "Download").read_text()
    expect(r0(visit("#" + page.url.split("#")[1]))).to_have_text("6.000")


def test_a_models_text_stays_text_in_every_view(visit):
    page = visit("?view=model")
    upload(page, "Open a model file", "mine.toml", HOSTILE_MODEL.encode("utf-16"))
    expect(r0(page)).to_have_text("4.000")
    expect(page.locator("[data-param=β]")).to_contain_text(HOSTILE)
    for view in VIEWS:
        expect(open_view(page, view).locator("img, .problem")).to_have_count(0)


def test_data_and_a_fit(visit):
    page = press(visit("?v=1&model=sir&p.beta=0.45&view=data"), "Try a generated example")
    misfit = page.locator(".figures div", has_text="Misfit")
    before = misfit.inner_text()
    hold_at(settled(page), "beta", 0.2)
    expect(misfit).not_to_have_text(before, use_inner_text=True)
    page.mouse.up()
    expect(press(settled(page), "Fit").locator("[data-slot=fit]")).to_contain_text("95% interval")
    assert abs(float(box(press(page, "Apply to the sliders"), "beta").input_value()) - 0.45) < 0.02
    fitted = misfit.inner_text().split()[-1]
    page.reload()
    expect(misfit).to_contain_text(fitted)


def test_the_example_takes_nothing_away(visit):
    page = visit("?v=1&model=sir&view=data&campaign=beta,10,30,0.1&days=77", plotly=False)
    key, table = page.locator("#key"), page.locator("[data-slot=table]")

    def click(label, then):
        page.get_by_role("button", name=label, exact=True).first.click()
        expect(key).to_contain_text(then)
        answered(page)

    upload(page, "Choose a file", "cases.csv", b"day,cases\n1,5\n2,9\n20,70\n")
    expect(page).to_have_url(re.compile("days=21"))
    click("Remove data", then="no campaigns")
    expect(page).to_have_url(re.compile("days=77"))
    upload(page, "Choose a file", "cases.csv", b"day,cases\n1,5\n2,9\n20,70\n")
    expect(key).to_contain_text("your data")
    address = answered(page).url
    click("Try a generated example", then="generated example")
    expect(table).to_contain_text("Your own data is kept")
    assert page.url == address
    click("Reset", then="your data")
    click("Try a generated example", then="generated example")
    page.locator("[data-pick=model]").select_option("seir")
    expect(key).to_contain_text("your data")
    expect(table).to_contain_text("3 points")


def test_ambiguous_dates_are_asked_about(visit):
    page = visit("?model=sir&view=data")
    upload(page, "Choose a file", "cases.csv", b"date;cases\n01/02/2024;1,5\n02/02/2024;NA\n03/02/2024;7,5\n")
    page.get_by_label("Dates are").select_option("day-first")
    expect(page.locator("[data-slot=table]")).to_contain_text(re.compile("2 points. Time 0 is 2024-02-01.*1 row"))


def test_pasted_cells_and_a_cancelled_fit(visit):
    page = visit("?model=sirs-media&preset=media-waves&view=data&o.free=beta,gamma,nu,lambda,mu,mu_1,mu_0,alpha")
    cells = "day\tcases\n" + "".join(f"{40 * day}\t{day * 37 % 101}\n" for day in range(300))
    paste = """(area, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        area.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }"""
    page.get_by_label("Paste cells").evaluate(paste, cells)
    expect(page.locator(".figures")).to_contain_text("Misfit")
    expect(press(settled(page), "Fit").get_by_role("progressbar")).to_be_visible()
    expect(press(page, "Cancel").locator("[data-slot=fit]")).to_have_text("")


def test_a_sheet_is_sent_and_read_once(visit):
    page, sent = visit("?model=sir&view=data"), []
    page.on("request", lambda each: each.url.endswith(("/table", "/fit")) and sent.append(each.post_data_json))
    north = [["day", "cases", "deaths"], *([day, 1.5**day, 70 + day] for day in range(1, 9))]
    upload(page, "Choose a file", "cases.xlsx", saved(North=north, South=[["t", "n"], [3, 4], [5, 6]]))
    table = page.locator("[data-slot=table]")
    expect(table).to_contain_text("8 points")
    misfit = settled(page).locator(".figures div", has_text="Misfit")
    before = misfit.inner_text()
    page.get_by_label("Value column").select_option("deaths")
    expect(misfit).not_to_have_text(before, use_inner_text=True)
    expect(press(settled(page), "Fit").locator("[data-slot=fit]")).to_contain_text("95% interval")
    page.get_by_label("Sheet").select_option("South")
    expect(table).to_contain_text("2 points")
    assert ["file" in each for each in sent] == [True, False, False, True]
