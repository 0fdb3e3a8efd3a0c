"""Expressions: read from text, differentiated, and turned into fast functions."""
