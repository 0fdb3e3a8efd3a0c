"""Clean installs outside the checkout: a wheel and a git URL."""

import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from scripts.harness import ROOT, chromium, serving, settled


def run(*command, **more):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, **more).stdout


def check_dashboard(url):
    with chromium() as browser:
        page, missing = browser.new_page(), []
        page.on("response", lambda response: response.ok or missing.append(response.url))
        page.goto(url + "?lesson=crossing&view=equations")
        expect(settled(page).get_by_test_id("r0")).to_have_text("1.528")
        expect(page.locator(".lesson")).to_have_css("border-radius", "10px")
        page.get_by_role("button", name="Export").click()
        for label in ("SciPy script", "Printable report (HTML)"):
            with page.expect_download():
                page.get_by_role("button", name=label).click()
        assert not missing


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_works_from_any_folder(source, tmp_path):
    target = f"git+{ROOT.resolve().as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (target,) = tmp_path.glob("*.whl")
    run(sys.executable, "-m", "venv", tmp_path / "env")
    run(tmp_path / "env/bin/pip", "install", "--quiet", "--constraint", ROOT / "constraints.txt", target)
    folder, epiheed = tmp_path / "theirs", str(tmp_path / "env/bin/epiheed")
    (folder / "models").mkdir(parents=True)
    for name in ("app.py", "cli.py", "models/__init__.py"):
        (folder / name).write_text("raise SystemExit('the wrong module was imported')")
    assert json.loads(run(epiheed, "analyze", "sir", "--json", cwd=folder))["r0"] == pytest.approx(3)
    with serving([epiheed], cwd=folder) as server:
        check_dashboard(server.url)
