import re

from playwright.sync_api import expect

from models.lessons import lessons
from scripts.harness import answered, serving
from tests.browser.steps import box, download, hold_at, lepto_r0, open_view, press, r0, type_value
from tests.support import SAMPLES

LINK = (SAMPLES / "links-1.txt").read_text().split()[0]


def test_back_forward_and_reload(visit):
    page = visit()
    type_value(page, "alpha", "0.1")
    open_view(page, "Phase")
    page.go_back()
    expect(page.get_by_role("tab", selected=True)).to_have_text("Threshold")
    page.go_back()
    expect(page.get_by_role("tab", selected=True)).to_have_text("Overview")
    page.go_back()
    expect(box(page, "alpha")).to_have_value("0.02")
    page.go_forward()
    expect(r0(page)).to_have_text(lepto_r0(0.1))
    page.reload()
    expect(r0(page)).to_have_text(lepto_r0(0.1))


def test_a_bad_link_says_so(visit):
    page = visit("?model=sir&p.beta=-3")
    expect(page.locator("#notice")).to_contain_text(re.compile("cannot be negative.*not that scenario"))
    assert page.url.endswith("p.beta=-3")


def test_share_and_files(visit):
    page = press(visit(LINK, permissions=["clipboard-read"]), "Share")
    expect(page.get_by_role("img", name="QR code")).to_be_visible()
    press(page, "Copy")
    assert page.evaluate("navigator.clipboard.readText()") == page.url
    saved = download(page, "Save to a file")
    other = press(visit(), "Share")
    other.get_by_label("Open a file").set_input_files(saved)
    expect(other).to_have_url(page.url)


def test_the_embed_is_compact_and_can_be_framed(visit):
    page = press(visit(), "Share")
    snippet = page.get_by_label("Embed in a page").input_value()
    page.goto(page.url.split("?")[0] + "healthz")
    page.set_content(snippet)
    embedded = page.frame_locator("iframe")
    expect(embedded.get_by_test_id("r0")).to_have_text("1.528")
    expect(embedded.get_by_role("tablist")).to_be_hidden()


def test_a_campaign(visit):
    page = press(visit("?model=cholera-education&view=campaigns"), "Add a campaign")
    expect(page.get_by_role("tabpanel")).to_contain_text("infections averted")
    page.get_by_label("To", exact=True).fill("2")
    page.keyboard.press("Enter")
    expect(page.get_by_role("tabpanel")).to_contain_text("between 0 and 1")
    page.get_by_label("To", exact=True).fill("0.9")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("campaign=u,30,90,0.9"))
    expect(press(page, "Add a yearly rhythm").locator(".outcome")).to_contain_text("periodic threshold")


def test_a_lesson_hides_its_answers_until_they_are_given(visit):
    page = press(visit(""), "Try a lesson")
    expect(page.locator(".lesson")).to_contain_text("Your first outbreak")
    page = visit("?lesson=crossing", plotly=False)
    expect(page.locator("[data-param]")).to_have_count(1)
    telling = page.locator(".outcome p, .advice, .mark, .leading li, #view table").locator("visible=true")
    expect(telling).to_have_count(0)
    expect(r0(page)).to_be_visible()
    hold_at(page, "alpha", 0.7)
    expect(r0(page)).to_be_hidden()
    page.mouse.up()
    expect(r0(answered(page))).to_be_hidden()
    page.get_by_role("button", name="It falls below 1").click()
    expect(page.locator(".feedback")).to_contain_text("Not quite. R0 goes from 1.528 to 1.274")
    expect(r0(page)).to_be_visible()
    page.get_by_role("button", name="Next").click()
    hold_at(answered(page), "alpha", 0.8)
    page.mouse.up()
    expect(page.locator(".feedback")).to_contain_text("Done")
    expect(page.locator(".advice")).not_to_contain_text("μ")
    page.get_by_role("button", name="Next").click()
    page.get_by_label("Your answer").fill("0.38")
    page.get_by_label("Your answer").press("Enter")
    expect(page.locator(".feedback")).to_contain_text("Right")
    page.get_by_role("button", name="Leave the lesson").click()
    answered(page).reload()
    expect(answered(page).get_by_text("Try a lesson")).to_have_count(0)


def test_every_lesson_plays_through(visit):
    page = visit(f"?lesson={next(iter(lessons()))}", plotly=False)
    for lesson in lessons().values():
        for number, step in enumerate(lesson.steps, 1):
            expect(page.locator(".lesson header")).to_contain_text(f"{number} of {len(lesson.steps)}")
            expect(page.locator("[data-param]")).to_have_count(len(step.sliders))
            expect(page.locator("[data-slider]").last).to_be_in_viewport(ratio=1)
            if step.goals:
                page.get_by_role("button", name="Show me").click()
                expect(page.locator(".feedback")).to_contain_text("Done")
            answered(page).locator(".lesson footer button").last.click()
    expect(page.locator(".lesson, .problem")).to_have_count(0)


def test_a_host_adds_a_model_and_a_lesson(visit, tmp_path):
    for kind in ("model", "lesson"):
        (tmp_path / kind).mkdir()
        (tmp_path / kind / "ours.toml").write_bytes((SAMPLES / f"{kind}-1.toml").read_bytes())
        (tmp_path / kind / "broken.toml").write_text("format = 1")
    with serving(
        settings={"EPIHEED_MODELS": str(tmp_path / "model"), "EPIHEED_LESSONS": str(tmp_path / "lesson")}
    ) as host:
        expect(visit("?model=ours", host.url).locator("[data-param=sigma]")).to_be_visible()
        expect(visit("?lesson=ours&step=2", host.url).locator(".lesson")).to_contain_text("2 of 4")


def test_exports(visit):
    page = visit("?view=threshold")
    type_value(page, "alpha", "0.03")
    expect(page.locator("#earlier")).to_have_text("before")
    press(page, "Export")
    assert download(page, "Curves (CSV)").read_text().startswith("t,S_H,I_H")
    assert download(page, "Two-parameter map as PNG").read_bytes().startswith(b"\x89PNG")
    drawing = download(page, "Infected over time as SVG").read_text()
    assert "Infected people" in drawing
    assert ">before<" not in drawing
    link, report = page.url, download(page, "Printable report (HTML)").read_text()
    page.goto("about:blank")
    page.set_content(report)
    assert page.get_by_role("link").get_attribute("href") == link
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 5
