"""What the Share, QR code and Export dialogs hold."""

from html import escape

import segno

from layouts.markup import Tree, box, button, el, file_button, labelled, note, problem

_EXPORTS = {
    "curves": "Curves (CSV)",
    "equilibria": "Equilibria (CSV)",
    "latex": "Equations and parameters (LaTeX)",
    "script": "SciPy script",
    "sbml": "Model (SBML)",
    "report": "Printable report (HTML)",
}


def share(link: str) -> Tree:
    snippet = f'<iframe src="{escape(link)}&amp;embed=1" title="EpiHeed" width="100%" height="620"></iframe>'
    copies = [
        el("div.row", labelled(label, box(text, readonly="readonly")), button("Copy", "copy", text, kind))
        for label, text, kind in (("Link", link, "primary"), ("Embed in a page", snippet, "plain"))
    ]
    files = el(
        "div.row",
        button("Save to a file", "export", "scenario"),
        file_button("Open a file", "open", ".json,.toml,.txt,.xml,.sbml"),
    )
    return el(
        "div.stack",
        note("The link holds the whole scenario. Nothing is stored on the server."),
        _local_note(link),
        *copies,
        _qr_code(link),
        files,
        problem(":file"),
    )


def join(link: str) -> Tree:
    """For a room to scan."""
    return el("div.join", _qr_code(link), el("p", link.partition("#")[0].partition("?")[0]), _local_note(link))


def _local_note(link: str) -> Tree:
    is_local = link.partition("//")[2].startswith(("127.", "localhost", "[::1]"))
    words = "This address works only on this computer. To share it, serve with `--host 0.0.0.0`."
    return note(words) if is_local else None


def _qr_code(link: str) -> Tree:
    try:
        rows = segno.make(link, error="l", micro=False).matrix
    except segno.DataOverflowError:
        return note("This link is too long for a QR code. Send the link itself, or a file.")
    path = "".join(f"M{x} {y}h1v1h-1z" for y, row in enumerate(rows) for x, is_dark in enumerate(row) if is_dark)
    frame = f"-4 -4 {len(rows) + 8} {len(rows) + 8}"
    return el("svg.qr", el("path", d=path), viewBox=frame, role="img", aria_label="QR code of the link")


def export() -> Tree:
    return el(
        "div.stack",
        el("h3", "Numbers and documents"),
        el("div.row", *(button(label, "export", kind) for kind, label in _EXPORTS.items())),
        el("h3", "Charts on the page"),
        el("slot", name="charts"),
        problem(":export"),
    )
