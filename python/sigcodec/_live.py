"""Scenarios against a running service, as `sigcodec play` and `sigcodec serve` run them."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._report import File, Report

if TYPE_CHECKING:
    from typing import Self


@dataclass(frozen=True, kw_only=True)
class Link:
    """How the link is brought up and each end is addressed. The names are the command's flags."""

    local_port: int | None = None
    routing_context: int | None = None
    network_appearance: int | None = None
    network_indicator: Literal[0, 1, 2, 3] | None = None
    asp_id: int | None = None
    traffic_mode: Literal["override", "loadshare", "broadcast"] | None = None
    local_pc: int | str | None = None
    local_ssn: int | None = None
    local_gt: str | None = None
    remote_pc: int | str | None = None
    remote_ssn: int | None = None
    remote_gt: str | None = None
    route_on_ssn: bool = False
    link_timeout: float | None = None


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What the native module is asked to run."""

    files: list[File]
    begins: bool
    url: str
    listens: bool
    link: Link
    timeout: float
    real_time: bool
    pcap: File | None
    calls: int | None = None
    duration: float | None = None
    rate: float | None = None
    ramp: float = 0
    max_open: int | None = None
    thresholds: list[str] = field(default_factory=list)


def one_url(connect: str | None, listen: str | None) -> str:
    url = listen if connect is None else connect
    if url is None or None not in (connect, listen):
        raise TypeError(
            "give either connect= or listen=, such as 'tcp://127.0.0.1:2905'"
        )
    return url


@dataclass(frozen=True, repr=False)
class LiveReport(Report):
    """What `play` or `serve` found."""

    load: dict[str, Any]
    """The counts of calls and the answer times, as in the command's JSON."""


class Server:
    """Answers calls on a thread of its own, until it is stopped or its `with` block ends."""

    def __init__(self, run: _native.Run) -> None:
        self._run = run
        self._report: LiveReport | None = None
        self.url: str = run.wait()
        """Where it listens, with the port that the system picked for port 0."""

    def stop(self) -> LiveReport:
        """Abort the open dialogues, take the link down, and give the report."""
        if self._report is None:
            self._run.stop()
            self._report = LiveReport(**self._run.wait())
        return self._report

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
