"""Write the README's animation: a real drag of α across R0 = 1, and back."""

from io import BytesIO

from PIL import Image

from scripts.harness import ROOT, chromium, grip, serving, settled

LAST = 0.68
"""Along the slider: a little past the threshold."""

if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        settled(page).get_by_role("button", name="No thanks").click()
        page.wait_for_selector(".flow-area svg")
        left, width, y = grip(page, "alpha")
        first, pictures = int(page.locator("[data-slider=alpha]").input_value()) / 500, []
        for step in range(18):
            page.mouse.move(left + width * (first + (LAST - first) * (step / 17) ** 1.4), y)
            page.wait_for_timeout(600)
            shot = page.screenshot()
            pictures.append(Image.open(BytesIO(shot)).convert("RGB"))
    # One palette for all, so that only what moves is stored again.
    both = Image.new("RGB", (1366, 2 * 768))
    both.paste(pictures[0])
    both.paste(pictures[-1], (0, 768))
    palette = both.quantize(255, Image.Quantize.MEDIANCUT)
    frames = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures + pictures[-2:0:-2]]
    pauses = [1200, *[130] * 16, 1400, *[70] * 8]
    frames[0].save(ROOT / "docs" / "crossing.gif", save_all=True, append_images=frames[1:], duration=pauses, loop=0)
