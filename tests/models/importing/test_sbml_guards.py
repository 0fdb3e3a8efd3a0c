"""A file can name no other file, and can cost only so much."""

import subprocess
import sys

import libsbml
import pytest

from models.errors import InputError
from models.importing.sbml import read_sbml
from scripts.harness import ROOT
from tests.sbml_files import sbml

PLAIN = sbml({}, {"x": 1}, rates={"x": "x"})
X = "<ci> x </ci>"
PACKAGE = 'xmlns:{0}="http://www.sbml.org/sbml/level3/version1/{0}/version1" {0}:required="{1}" level='


@pytest.fixture
def unread(monkeypatch):
    monkeypatch.setattr(libsbml, "readSBMLFromString", lambda text: pytest.fail("libSBML saw the text"))


@pytest.mark.parametrize("doctype", ['[<!ENTITY e SYSTEM "{}">]', 'SYSTEM "{}"', '[<!ENTITY e "a">]'])
def test_a_doctype_never_reaches_libsbml(unread, tmp_path, doctype):
    (other := tmp_path / "other.txt").write_text("private")
    text = PLAIN.replace("<sbml", f"<!-- first --><!DOCTYPE sbml {doctype.format(other.as_uri())}>\n<sbml")
    with pytest.raises(InputError, match="DOCTYPE"):
        read_sbml(text.replace("<model>", '<model name="&e;">'))


@pytest.mark.parametrize("required", ["true", "false"])
def test_an_external_model_never_reaches_libsbml(unread, tmp_path, required):
    (other := tmp_path / "other.xml").write_text(PLAIN)
    external = f'<comp:externalModelDefinition comp:id="other" comp:source="{other.as_uri()}"/>'
    listed = f"<comp:listOfExternalModelDefinitions>{external}</comp:listOfExternalModelDefinitions></sbml>"
    with pytest.raises(InputError, match="package `comp`"):
        read_sbml(PLAIN.replace("level=", PACKAGE.format("comp", required)).replace("</sbml>", listed))


def test_a_layout_is_ignored():
    assert read_sbml(PLAIN.replace("level=", PACKAGE.format("layout", "false"))).file == read_sbml(PLAIN).file


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("<apply><minus/>" * 20_000 + X + "</apply>" * 20_000, "nested"),
        (f"<apply><plus/>{X * 50_000}</apply>", "at most 2,000"),
        (f"<apply><plus/>{X * 1500}" * 3 + "</apply>" * 3, "at most 2,000"),
        (f"<ci>{'&amp;' * 20_000}</ci>", "escaped"),
    ],
    ids=["deep", "wide", "chained", "escaped"],
)
def test_what_would_crash_or_stall_libsbml_never_reaches_it(unread, formula, cause):
    with pytest.raises(InputError, match=cause):
        read_sbml(PLAIN.replace(X, formula))


def test_functions_that_double_at_each_step():
    functions = {"f0": "lambda(a, a)"} | {f"f{n}": f"lambda(a, f{n - 1}(a^a))" for n in range(1, 60)}
    with pytest.raises(InputError, match="terms"):
        read_sbml(sbml({}, {"x": 1}, rates={"x": "f59(x)"}, functions=functions))


@pytest.mark.parametrize(
    "prolog", ["", '\ufeff\n <?xml version="1.0" encoding="UTF-16"?>', "<?xml version='1.0' encoding='latin1'?>"]
)
def test_the_text_is_already_decoded(prolog):
    text = prolog + PLAIN.split("?>")[1].replace("<model>", '<model name="Müller β">')
    assert read_sbml(text).file.name == "Müller β"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("</listOfParameters>", "</list>", "mismatched tag"), ('value="1"', 'value="one"', "value")],
)
def test_a_mistake_has_its_line(old, new, cause):
    line = PLAIN[: PLAIN.index(old)].count("\n") + 1
    with pytest.raises(InputError, match=f"at line {line}: .*{cause}") as caught:
        read_sbml(PLAIN.replace(old, new))
    assert caught.value.span.line == line


def test_libsbml_is_loaded_late_and_fits_in_a_third_of_a_helper():
    program = """
import sys
import callbacks.dispatch
from hosting.helper import _bytes_at_start, _memory_cap
from models.importing.convert import convert
from models.importing.sbml import write_sbml
from models.library import find_model
from models.scenario import preset_scenario
text = write_sbml(preset_scenario(find_model("sir")))
assert "libsbml" not in sys.modules
_bytes_at_start()
with _memory_cap(100):
    print(convert(text).kind)
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True).stdout == "sbml\n"
