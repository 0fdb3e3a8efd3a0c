"""How a request can fail through no mistake in it."""


class BusyError(Exception):
    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.")


class LimitError(Exception):
    """The work needed more time or memory than a helper gives it."""


class BugError(Exception):
    """A fault of ours, whose traceback is in the log already."""

    def __init__(self) -> None:
        super().__init__(
            "Something went wrong in EpiHeed itself, through no mistake of yours. The server’s log has the details."
        )
