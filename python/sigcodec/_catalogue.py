"""The part of a catalogue that reads and writes files."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from . import _native
from ._live import Link, LiveReport, Plan, Server, one_url
from ._native import Schema
from ._report import File, Judging, Report, listed


class Catalogue(_native.Catalogue):
    """The built-in variants, and those that the given schema texts define.

    It does not change once made, and any number of threads may use it.
    """

    def check(
        self,
        codec: Callable[[Schema, bytes], bytes | None] | None,
        operation: str | int | None = None,
        variant: str | None = None,
        *,
        result: bool = False,
        decode: Callable[[Schema, bytes], dict[str, Any] | None] | None = None,
        encode: Callable[[Schema, dict[str, Any]], bytes | None] | None = None,
        unpack: Callable[[str, bytes], dict[str, Any] | None] | None = None,
        pack: Callable[[str, dict[str, Any]], bytes | None] | None = None,
        baseline: File | None = None,
        write_baseline: File | None = None,
        only: str | Iterable[str] = (),
        skip: str | Iterable[str] = (),
        strict: bool = False,
        cases: int | None = None,
        seed: int = 1,
        replay: File | None = None,
        snapshots: File | None = None,
        update: bool = False,
        fuzz: float | None = None,
        corpus: File | None = None,
    ) -> Report:
        """Run the conformance suite on a codec, as `sigcodec check --against` does.

        `codec(schema, octets)` decodes the octets and encodes the value again. `decode` and
        `encode` convert to and from attribute trees. Each returns None for a schema that the
        codec does not have, and any Exception that it raises is a refusal of the input.
        `unpack(family, octets)` gives the helpers of one packed field by their suffixes, and
        `pack(family, value)` is its reverse.
        """
        outcome = self._check(
            (codec, decode, encode, unpack, pack),
            (operation, variant, result),
            Judging.of(baseline, write_baseline, only, skip, strict),
            (cases, seed),
            (replay, snapshots, update, fuzz, corpus),
        )
        return Report(**outcome)

    def compare(
        self,
        old: File,
        new: File,
        *,
        ignore: str | Iterable[str] = (),
        variant: str | None = None,
        ssn: dict[int, str] | None = None,
        mtp3: str = "auto",
        baseline: File | None = None,
        write_baseline: File | None = None,
        only: str | Iterable[str] = (),
        skip: str | Iterable[str] = (),
        strict: bool = False,
    ) -> Report:
        """Compare the captures of an old build and a new one, as `sigcodec compare` does."""
        judging = Judging.of(baseline, write_baseline, only, skip, strict)
        return Report(
            **self._compare((old, new), variant, ssn, mtp3, listed(ignore), judging)
        )

    def play(
        self,
        file: File,
        *more: File,
        connect: str | None = None,
        listen: str | None = None,
        calls: int | None = None,
        duration: float | None = None,
        rate: float | None = None,
        ramp: float = 0,
        max_open: int | None = None,
        thresholds: str | Iterable[str] = (),
        link: Link | None = None,
        timeout: float = 5,
        real_time: bool = False,
        pcap: File | None = None,
        baseline: File | None = None,
        write_baseline: File | None = None,
        only: str | Iterable[str] = (),
        skip: str | Iterable[str] = (),
        strict: bool = False,
    ) -> LiveReport:
        """Play the side of captures or scenarios that begins each dialogue, as `sigcodec play` does."""
        plan = Plan(
            files=[file, *more],
            begins=True,
            url=one_url(connect, listen),
            listens=connect is None,
            link=link or Link(),
            timeout=timeout,
            real_time=real_time,
            pcap=pcap,
            calls=calls,
            duration=duration,
            rate=rate,
            ramp=ramp,
            max_open=max_open,
            thresholds=listed(thresholds),
        )
        run = _native.Run(
            self, plan, Judging.of(baseline, write_baseline, only, skip, strict)
        )
        run.wait()
        return LiveReport(**run.wait())

    def serve(
        self,
        file: File,
        *more: File,
        connect: str | None = None,
        listen: str | None = None,
        link: Link | None = None,
        timeout: float = 5,
        real_time: bool = False,
        pcap: File | None = None,
        baseline: File | None = None,
        write_baseline: File | None = None,
        only: str | Iterable[str] = (),
        skip: str | Iterable[str] = (),
        strict: bool = False,
    ) -> Server:
        """Start to play the side that answers, as `sigcodec serve --stay` does."""
        plan = Plan(
            files=[file, *more],
            begins=False,
            url=one_url(connect, listen),
            listens=connect is None,
            link=link or Link(),
            timeout=timeout,
            real_time=real_time,
            pcap=pcap,
        )
        return Server(
            _native.Run(
                self, plan, Judging.of(baseline, write_baseline, only, skip, strict)
            )
        )


def load(*files: File) -> Catalogue:
    """Make a catalogue with the vendor variants of these schema files, as `--schema` does."""
    texts = [_read_text(file) for file in files]
    return Catalogue(*texts, names=[os.fspath(file) for file in files])


def _read_text(file: File) -> str:
    return _native.decode_text(Path(file).read_bytes())
