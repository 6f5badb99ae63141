"""Text that no language changes."""


class Verbatim(str):
    """Shown as it stands: the user's own ids and names, a code, or a text that is worded already."""

    __slots__ = ()
