"""What the package raises and warns of."""


class Error(ValueError):
    """A file, column or argument that cannot be used. The message is one line."""


class UnfinishedWarning(UserWarning):
    """Some points are not computed, so statistics are not those of the whole study."""
