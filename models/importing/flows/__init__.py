"""From right sides to flows, and from flows to a proposal of what is infected."""

from models.importing.flows.split import split_into_flows

__all__ = ["split_into_flows"]
