"""Clean installs outside the checkout: a wheel, a git URL, and the Dockerfile's own commands."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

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


@pytest.fixture
def open_folder():
    """pytest's own folders are closed to other users."""
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


def test_the_dockerfiles_commands(open_folder):
    """No Docker engine is used: /srv is moved into a clean folder, and the instructions are carried out in order."""
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", "").replace("/srv/", f"{open_folder}/")
    steps = dict(line.split(" ", 1) for line in text.splitlines() if line)
    source, (uid, gid) = Path(steps["WORKDIR"]), map(int, steps["USER"].split(":"))
    source.mkdir()
    for name in re.findall("^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    (open_folder / "python").symlink_to("/usr/bin/python3")
    user = {"user": uid, "group": gid, "extra_groups": []} if os.geteuid() == 0 else {}
    if user:
        run("chown", "-Rh", f"{uid}:{gid}", open_folder)
    # The other user needs to reach the same package index.
    pairs = (line.split("=", 1) for line in run(sys.executable, "-m", "pip", "config", "list").splitlines())
    index = {"PIP_" + key.split(".")[-1].upper().replace("-", "_"): ast.literal_eval(value) for key, value in pairs}
    plain = {"PATH": f"{open_folder}:/usr/bin:/bin", "HOME": "/nonexistent"}
    run("sh", "-c", steps["RUN"], cwd=source, env=os.environ | index | plain, **user)
    shutil.rmtree(source)
    settings = plain | dict(pair.replace("$PATH", plain["PATH"]).split("=") for pair in steps["ENV"].split())
    del settings["PORT"], settings["EPIHEED_HOST"]
    run("chmod", "-R", "a-w", open_folder)
    with serving(json.loads(steps["CMD"]), settings, cwd="/", **user) as server:
        check_dashboard(server.url)
        health = json.loads(steps["HEALTHCHECK"].partition("CMD")[2])
        run(*health, env=settings | {"PORT": str(server.port)}, **user)
    assert server.process.returncode == 0
    assert subprocess.run(health, env=settings | {"PORT": str(server.port)}, capture_output=True).returncode
