"""Two ways to build the Dockerfile, and to run a command in the result on the host's network."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from scripts.harness import ROOT

_RUN = ("--cap-drop=all", "--network=host", "--env=EPIHEED_HOST=127.0.0.1")


@dataclass(frozen=True)
class Image:
    config: dict
    runner: list
    name: str

    def command(self, *words, port=8050):
        return [*self.runner, *_RUN, f"--env=PORT={port}", self.name, *words]


def run(*command):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout.strip()


def has_docker():
    return shutil.which("docker") and subprocess.run(["docker", "info"], capture_output=True).returncode == 0


@contextmanager
def with_docker():
    name = f"epiheed-test-{uuid4().hex}"
    run("docker", "build", "--tag", name, ROOT)
    try:
        config = json.loads(run("docker", "image", "inspect", name))[0]["Config"]
        yield Image(config, ["docker", "run", "--rm", "--read-only"], name)
    finally:
        run("docker", "image", "rm", "--force", name)


@contextmanager
def with_buildah():
    """Needs no engine and no registry of images: Debian with its own Python stands in for the base."""
    if not (shutil.which("buildah") and shutil.which("debootstrap") and os.geteuid() == 0):
        raise RuntimeError("This needs a Docker engine, or else buildah and debootstrap, as root.")
    with TemporaryDirectory() as folder:
        buildah = ["buildah", f"--root={folder}/storage", f"--runroot={folder}/state", "--storage-driver=vfs"]
        _make_base(buildah, "localhost/base")
        _download_wheels(f"{folder}/wheels")
        stand_ins = ["--build-arg=BASE=localhost/base", "--pull-never", f"--volume={folder}/wheels:/wheels:ro"]
        run(*buildah, "build", "--isolation=chroot", "--format=docker", *stand_ins, "--tag=localhost/epiheed", ROOT)
        config = json.loads(run(*buildah, "inspect", "--type=image", "localhost/epiheed"))["Docker"]["config"]
        container = run(*buildah, "from", "--pull-never", "localhost/epiheed")
        # buildah has no --read-only, and needs to write in the root itself. These are all that a user could write to.
        root = run(*buildah, "mount", container)
        closed = [f"--volume={root}{path}:{path}:ro" for path in ("/tmp", "/var/tmp", "/run/lock")]
        yield Image(config, [*buildah, "run", "--isolation=chroot", *closed], container)


def _make_base(buildah, name):
    container = run(*buildah, "from", "scratch")
    root = run(*buildah, "mount", container)
    run("debootstrap", "--variant=minbase", "--include=python3-venv,python-is-python3", "bookworm", root)
    # Each stage copies the whole base.
    shutil.rmtree(Path(root) / "var/cache/apt")
    settings = ["--env=PATH=/usr/bin:/bin", "--env=PIP_NO_INDEX=1", "--env=PIP_FIND_LINKS=/wheels"]
    run(*buildah, "config", *settings, container)
    run(*buildah, "commit", "--rm", "--format=docker", container, name)


def _download_wheels(folder):
    """Outside the build, where pip has this machine's settings."""
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = [*declared["project"]["dependencies"], *declared["build-system"]["requires"]]
    choice = ["--python-version=3.11", "--only-binary=:all:", f"--constraint={ROOT / 'constraints.txt'}"]
    run(sys.executable, "-m", "pip", "download", "--quiet", f"--dest={folder}", *choice, *needed)
