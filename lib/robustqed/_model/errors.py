"""The errors that the library raises on purpose. Each names the cause and the cure."""


class RobustQEDError(ValueError):
    """The base of every error that the caller can mend."""


class InputError(RobustQEDError):
    """An argument or a file is not valid."""


class UnstableError(InputError):
    """The capacity does not exceed the mean demand, so the backlog grows without bound."""


class MethodError(RobustQEDError):
    """The input is valid, but beyond the reach or the accuracy of the chosen method."""
