"""What the package raises and warns of."""


class Error(ValueError):
    """A message, a tree or a name is refused.

    `kind` is a word such as `out-of-range`, and `path` is the attribute path, which is empty for
    the whole message. `offset` is that of the octet at fault, or None if the input was no octets.
    """

    def __init__(
        self, text: str, kind: str = "", path: str = "", offset: int | None = None
    ) -> None:
        super().__init__(text)
        self.kind = kind
        self.path = path
        self.offset = offset


class SchemaError(Error):
    """A schema has a mistake. `line` and `column` count from 1."""

    def __init__(self, text: str, line: int = 0, column: int = 0) -> None:
        super().__init__(text, "invalid-schema")
        self.line = line
        self.column = column


class Notice(UserWarning):
    """A fault that lenient reading let pass, or a remark on a capture."""
