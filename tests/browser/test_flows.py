"""The live flow diagram."""

import math
import re

import pytest
from playwright.sync_api import expect

from scripts.harness import answered
from tests.browser.steps import hold_at
from tests.support import link_with, model_text

CLOSED_FORMS = model_text(
    "I*=8 R=0 W=5 Z=n",
    "k=0.1 c=0.02 off=0 n=3",
    "I -> R: k*I; -> W: 2+sin(t/10); W -> Z: -back; Z ->: off*Z",
    "back=c*1",
)


def scrub(page, day):
    page.get_by_role("slider", name="Time shown in the diagram").fill(str(day))
    expect(page.locator(".moment")).to_have_text(f"day {day}")


def tooltip(page, arrow):
    page.locator(f'.arrow[data-arrow="{arrow}"]').dispatch_event("pointerover")
    return page.locator(".flow-tip").inner_text()


def rate(page, arrow):
    return float(re.search(r"([\d.]+) (\w+ )?per day", tooltip(page, arrow))[1])


def width(page, arrow):
    return float(page.locator(f'.arrow[data-arrow="{arrow}"] .shaft').get_attribute("stroke-width"))


def test_rates_follow_closed_forms_through_campaigns_seasons_and_time(visit):
    page = visit("?days=100&campaign=k,10,30,0.05&season=c,0.5,0" + link_with(CLOSED_FORMS), plotly=False)
    scrub(page, 20)
    infected = 8 * math.exp(-0.1 * 10 - 0.05 * 10)
    expect(page.locator('[data-box="0"] .amount')).to_have_text(f"{infected:.3}")
    expected = [0.05 * infected, 2 + math.sin(2), 0.02 * (1 + 0.5 * math.cos(2 * math.pi * 20 / 365)), 0]
    assert [rate(page, arrow) for arrow in range(4)] == pytest.approx(expected, rel=5e-3)

    assert "from Z to W" in tooltip(page, 2)
    head, water, other = (
        page.locator(each).bounding_box() for each in ('[data-arrow="2"] .head', '[data-box="2"]', '[data-box="3"]')
    )
    middles = [(each["x"] + each["width"] / 2, each["y"] + each["height"] / 2) for each in (head, water, other)]
    assert math.dist(middles[0], middles[1]) < math.dist(middles[0], middles[2])
    expect(page.locator(".arrow.idle")).to_have_attribute("data-arrow", "3")

    page.locator('[data-slider="c"]').focus()
    expect(page.locator(".arrow.lit")).to_have_attribute("data-arrow", "2")
    page.locator('[data-param="n"]').hover()
    expect(page.locator(".box.lit")).to_have_attribute("data-box", "3")
    expect(page.locator(".arrow.lit")).to_have_count(0)

    page.get_by_role("button", name="Play the run").click()
    expect(page.locator(".moment")).to_have_text(re.compile(r"day \d$"))
    scrub(page, 50)
    expect(page.get_by_role("button", name="Play the run")).to_have_attribute("aria-pressed", "false")


def test_a_drag_lights_its_arrow_and_thins_the_infections_for_good(visit):
    page = visit("?v=1", plotly=False)
    expect(page.locator(".moment")).to_have_text("day 23")
    expect(page.locator('[data-box="1"] .amount')).to_have_text("34.7")
    marker = page.locator('[data-chart="infected"] .here')
    expect(marker).to_be_visible()
    before = width(page, 1)

    hold_at(page, "alpha", 0.85)
    expect(page.locator(".label.lit")).to_have_text(re.compile(r"Becoming\s*aware"))
    alpha = float(page.locator('[data-exact="alpha"]').input_value())
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    unaware, coverage = (float(page.locator(f'[data-box="{box}"] .amount').text_content()) for box in (0, 6))
    assert rate(page, 4) == pytest.approx(alpha * unaware * coverage, rel=0.015)
    assert "people per day" in tooltip(page, 4)
    during = width(page, 1)
    assert during < before / 2

    page.mouse.up()
    answered(page)
    assert width(page, 1) == pytest.approx(during, abs=0.2)
    page.get_by_role("tab", name="Equations").click()
    expect(marker).to_be_hidden()
