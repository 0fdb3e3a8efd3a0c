"""Prints pip constraints that hold each dependency at the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path


def main() -> None:
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
    for requirement in project["dependencies"]:
        bound = re.match(r"([\w.-]+)>=([\d.]+)", requirement)
        if not bound:
            raise SystemExit(f"{requirement} does not start with a lower bound")
        print(f"{bound[1]}=={bound[2]}")


if __name__ == "__main__":
    main()
