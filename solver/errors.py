"""The one family of errors whose messages are fit to show to a user."""


class HeadscarpError(Exception):
    """A failure with a one-line message that names the cause and, where there is one, the remedy."""


class InputError(HeadscarpError):
    """A file or a value that cannot be used."""


class CancelledError(HeadscarpError):
    """The user stopped the job."""

    def __init__(self, message: str = "The run was cancelled.") -> None:
        super().__init__(message)
