"""A model as equations or arrows, typed or pasted from a paper."""

from models.importing.text.reader import read_text
from models.importing.text.spelling import declared_spelling

__all__ = ["declared_spelling", "read_text"]
