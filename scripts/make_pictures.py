"""Write the README's animation: a real drag of α across R0 = 1, and back."""

from io import BytesIO

from PIL import Image

from scripts.harness import ROOT, chromium, grip, serving, settled

if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        settled(page).get_by_role("button", name="No thanks").click()
        left, width, y = grip(page, "alpha")
        pictures = []
        for step in range(18):
            page.mouse.move(left + width * (0.434 + 0.018 * step), y)
            page.wait_for_timeout(600)
            shot = page.screenshot(clip={"x": 0, "y": 0, "width": 1366, "height": 672})
            pictures.append(Image.open(BytesIO(shot)).convert("RGB"))
    # One palette for all, so that only what moves is stored again.
    both = Image.new("RGB", (1366, 2 * 672))
    both.paste(pictures[0])
    both.paste(pictures[-1], (0, 672))
    palette = both.quantize(255, Image.Quantize.FASTOCTREE)
    frames = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures + pictures[-2:0:-2]]
    pauses = [1200, *[130] * 16, 1400, *[70] * 8]
    frames[0].save(ROOT / "docs" / "crossing.gif", save_all=True, append_images=frames[1:], duration=pauses, loop=0)
