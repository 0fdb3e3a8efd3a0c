"""Run by the Dockerfile, in the image's environment: drop what is never loaded, and compile what is."""

import ast
import re
import shutil
import sys
import sysconfig
from importlib import import_module
from importlib.metadata import files
from pathlib import Path

PACKAGES = Path(sysconfig.get_path("purelib"))
_UNUSED_FOLDERS = ("**/tests", "*/labextension", "*/nbextension", "plotly/package_data/datasets")
_UNUSED_FILES = ("**/*.pyi", "**/*.pyx", "**/*.pxd", "**/*.h", "**/*.a", "plotly/package_data/widgetbundle.js")
# Dash has routes for these, and answers with an error if one is missing, as when a browser's inspector asks for a map.
_FOR_DEBUGGING = ("dash/**/*.js.map", "dash/**/*.dev.js")
_LICENCE = re.compile("licen[cs]e|copying|notice", re.IGNORECASE)


def _matching(*patterns: str) -> list[Path]:
    return [path for pattern in patterns for path in PACKAGES.glob(pattern)]


def trim() -> None:
    for path in _matching(*_UNUSED_FILES, *(f"{folder}/**/*" for folder in _UNUSED_FOLDERS)):
        if path.is_file() and not _LICENCE.search(path.name):
            path.unlink()
    for path in sorted(_matching("**/"), reverse=True):
        if not any(path.iterdir()):
            path.rmdir()
    for path in _matching(*_FOR_DEBUGGING):
        path.write_bytes(b"")
    shutil.rmtree(Path(sys.prefix) / "share")


def import_everything() -> None:
    """Carry out each import of EpiHeed's, even those inside functions, so that Python saves their bytecode.

    The image is read-only, so whatever has none is compiled at each start. Bytecode for all is twice the size.
    """
    for file in files("epiheed") or []:
        if file.suffix == ".py":
            module = import_module(".".join(file.with_suffix("").parts).removesuffix(".__init__"))
            for node in ast.walk(ast.parse(file.read_text())):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    exec(ast.unparse(node), {"__package__": module.__package__})


if __name__ == "__main__":
    if sys.prefix == sys.base_prefix or not sys.pycache_prefix:
        raise SystemExit("This deletes installed files. Only the Dockerfile should run it.")
    trim()
    import_everything()
