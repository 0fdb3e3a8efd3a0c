"""Serving many people at once: processes, limits, compression and headers."""
