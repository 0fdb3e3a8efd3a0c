"""What a reader of equations, arrows or SBML hands on."""

from dataclasses import dataclass

from models.model_file import ModelFile


@dataclass(frozen=True)
class Reading:
    file: ModelFile
    infected: tuple[str, ...] | None = None
    """The states that the text itself names as infected."""
    is_marked: bool = False
    """Whether `file` already has its author's marks, so that there is nothing to propose."""
    missing: tuple[str, ...] = ()
    """Parameters that were given no value. `file` holds a stand-in for each."""
    notes: tuple[str, ...] = ()
    """Whatever was assumed, renamed or left out."""
