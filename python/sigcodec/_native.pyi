import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Self, TypeAlias, final

from typing_extensions import disjoint_base

from ._live import Plan
from ._report import Judging

__all__ = [
    "Catalogue",
    "Lines",
    "Records",
    "Run",
    "Schema",
    "__version__",
    "decode_text",
]
__version__: str

_Moment: TypeAlias = datetime.datetime | datetime.time | float | str
_File: TypeAlias = str | os.PathLike[str]
_Octets: TypeAlias = bytes | bytearray | memoryview | str
_View: TypeAlias = Literal["full", "raw", "edit"]
_Label: TypeAlias = Literal["auto", "itu", "ansi", "china", "japan"]
_Action: TypeAlias = Callable[..., object] | None

@final
class Schema:
    @property
    def operation(self) -> str: ...
    @property
    def variant(self) -> str | None: ...
    @property
    def ancestors(self) -> list[str]: ...
    @property
    def opcode(self) -> int | None: ...
    @property
    def result(self) -> bool: ...
    @property
    def error_code(self) -> int | None: ...
    @property
    def key(self) -> str | None: ...

@final
class Records:
    def __iter__(self) -> Self: ...
    def __next__(self) -> dict[str, Any]: ...

@final
class Lines:
    @property
    def summary(self) -> dict[str, Any] | None: ...
    def __iter__(self) -> Self: ...
    def __next__(self) -> dict[str, Any]: ...

@final
class Run:
    def __new__(cls, catalogue: Catalogue, plan: Plan, judging: Judging) -> Self: ...
    def wait(self) -> Any: ...
    def stop(self) -> None: ...

def decode_text(octets: bytes) -> str: ...

@disjoint_base
class Catalogue:
    def __new__(cls, *schemas: str, names: Sequence[str] = ...) -> Self: ...
    def decode(
        self,
        operation: str | int,
        octets: _Octets,
        variant: str | None = None,
        view: _View = "full",
        lenient: bool = False,
        *,
        result: bool = False,
        defaults: bool = True,
        max_size: int = 1,
    ) -> dict[str, Any]: ...
    def records(
        self,
        name: str,
        path: _File,
        variant: str | None = None,
        view: _View = "full",
        lenient: bool = False,
        *,
        defaults: bool = True,
        max_size: int = 1,
    ) -> Records: ...
    def encode(
        self,
        operation: str | int,
        tree: Mapping[str, Any],
        variant: str | None = None,
        lenient: bool = False,
        *,
        result: bool = False,
        max_size: int = 1,
    ) -> bytes: ...
    def lint(
        self,
        operation: str | int,
        octets: _Octets,
        variant: str | None = None,
        *,
        result: bool = False,
    ) -> dict[str, Any]: ...
    def explain(
        self,
        operation: str | int,
        octets: _Octets,
        variant: str | None = None,
        lenient: bool = False,
        *,
        result: bool = False,
    ) -> dict[str, Any]: ...
    def describe(
        self,
        operation: str | int,
        variant: str | None = None,
        *,
        result: bool = False,
        json_schema: bool = False,
    ) -> dict[str, Any]: ...
    def generate(
        self,
        operation: str | int,
        variant: str | None = None,
        *,
        result: bool = False,
        count: int = 10,
        seed: int = 1,
        standard: bool = False,
        invalid: bool = False,
        cover: bool = False,
        pcap: _File | None = None,
    ) -> list[dict[str, Any]]: ...
    def capture(
        self,
        path: _File,
        *more: _File,
        variant: str | None = None,
        ssn: dict[int, str] | None = None,
        mtp3: _Label = "auto",
        view: _View = "full",
        defaults: bool = True,
        operations: Sequence[str | int] = ...,
    ) -> Lines: ...
    def calls(
        self,
        path: _File,
        *more: _File,
        variant: str | None = None,
        ssn: dict[int, str] | None = None,
        mtp3: _Label = "auto",
        number: str | None = None,
        failed: bool = False,
        from_: _Moment | None = None,
        to: _Moment | None = None,
        csv: _File | None = None,
        html: _File | None = None,
        pcap: _File | None = None,
        force: bool = False,
    ) -> Lines: ...
    def _compare(
        self,
        paths: tuple[_File, _File],
        variant: str | None,
        ssn: dict[int, str] | None,
        mtp3: str,
        ignore: list[str],
        judging: Judging,
    ) -> dict[str, Any]: ...
    def anonymise(
        self,
        path: _File,
        *more: _File,
        output: _File,
        keep_networks: bool = False,
        force: bool = False,
        variant: str | None = None,
        ssn: dict[int, str] | None = None,
        mtp3: _Label = "auto",
    ) -> dict[str, int]: ...
    def _check(
        self,
        actions: tuple[_Action, _Action, _Action, _Action, _Action],
        chosen: tuple[str | int | None, str | None, bool],
        judging: Judging,
        random: tuple[int | None, int],
        inputs: tuple[_File | None, _File | None, bool, float | None, _File | None],
    ) -> dict[str, Any]: ...
