"""The outcome of a conformance run."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Report:
    """What `check` found. It is true if the run passed, and prints as the command's report."""

    passed: bool
    findings: list[dict[str, Any]]
    """As in `sigcodec check --json`: first what fails the run, then advice, then what is known."""
    stale: list[str]
    """The entries of the baseline that no longer occur."""
    text: str
    junit: str
    html: str

    def assert_passed(self) -> None:
        """Raise an AssertionError that holds the whole report, unless the run passed."""
        __tracebackhide__ = (
            True  # pytest then shows the caller's line, and not this one.
        )
        if not self.passed:
            raise AssertionError(self.text)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        new = [finding["id"] for finding in self.findings if not finding["known"]]
        return f"<Report: {'passed' if self.passed else 'failed'}, new findings: {new}>"
