"""The outcome of a conformance run."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

File = str | os.PathLike[str]


@dataclass(frozen=True)
class Judging:
    """Which findings fail a run, as the command's flags say."""

    baseline: File | None
    write_baseline: File | None
    only: list[str]
    skip: list[str]
    strict: bool

    @classmethod
    def of(
        cls,
        baseline: File | None,
        write_baseline: File | None,
        only: str | Iterable[str],
        skip: str | Iterable[str],
        strict: bool,
    ) -> "Judging":
        return cls(baseline, write_baseline, listed(only), listed(skip), strict)


def listed(patterns: str | Iterable[str]) -> list[str]:
    return [patterns] if isinstance(patterns, str) else list(patterns)


@dataclass(frozen=True, repr=False)
class Report:
    """What `check` or `compare` found. It is true if the run passed, and prints as the command's report."""

    passed: bool
    findings: list[dict[str, Any]]
    """As in `sigcodec check --json`: first what fails the run, then advice, then what is known."""
    stale: list[str]
    """The entries of the baseline that no longer occur."""
    doubts: list[dict[str, Any]]
    """What a lost frame or the timing could explain. It fails only a strict run."""
    notes: list[str]
    """What fails nothing, such as a change in answer times."""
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
