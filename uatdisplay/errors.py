"""The one error that users see."""


class InputError(Exception):
    """Unusable input. The message is one line that names the cause and, if there is one, the cure."""
