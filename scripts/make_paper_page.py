"""Write docs/paper-checks.md from the same checks that `epiheed check` prints."""

from pathlib import Path

from layouts.views.paper import CAUTION
from models.analysis.paper import check_paper
from models.library import catalog

PAGE = Path(__file__).parent.parent / "docs" / "paper-checks.md"


def paper_page() -> str:
    lines = [
        "# Printed against computed",
        "",
        "`make docs` writes this page; `epiheed check MODEL` and the Paper view show the same rows.",
        "A printed number agrees if it is within one unit of its last digit, or a tolerance that its row states.",
        "“Our finding” marks a result on which the paper is silent.",
        "",
        CAUTION,
    ]
    for name, model in catalog().items():
        if model.file.printed:
            lines += [
                "",
                f"## {model.name} (`{name}`)",
                "",
                "| Result | Printed | Computed | Verdict | Why |",
                "|---" * 5 + "|",
            ]
            lines += [f"| {' | '.join(vars(check).values())} |" for check in check_paper(model)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(paper_page(), encoding="utf-8")
