"""The parts of the page that follow a slider."""
