"""The one exception that users are meant to see."""


class NgraftError(Exception):
    """A mistake that the user can put right; the message names file, cause and remedy."""
