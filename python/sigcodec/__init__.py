"""A codec and a conformance suite for INAP, CAMEL, MAP and TCAP.

>>> import sigcodec
>>> sigcodec.decode("ReleaseCall", b"\\x04\\x02\\x80\\x90")["initialCallSegment_cause"]
16

The functions work on the built-in variants. `load` gives a `Catalogue` that has the same
functions as methods, and a vendor's variants too.
"""

from ._catalogue import Catalogue, load
from ._errors import Error, Notice, SchemaError
from ._live import Link, LiveReport, Server
from ._native import Schema, __version__
from ._report import Report

__all__ = [
    "Catalogue",
    "Error",
    "Link",
    "LiveReport",
    "Notice",
    "Report",
    "Schema",
    "SchemaError",
    "Server",
    "__version__",
    "anonymise",
    "calls",
    "capture",
    "check",
    "compare",
    "decode",
    "describe",
    "encode",
    "explain",
    "generate",
    "lint",
    "load",
    "play",
    "records",
    "serve",
]

_BUILTIN = Catalogue()
anonymise = _BUILTIN.anonymise
calls = _BUILTIN.calls
capture = _BUILTIN.capture
check = _BUILTIN.check
compare = _BUILTIN.compare
decode = _BUILTIN.decode
describe = _BUILTIN.describe
encode = _BUILTIN.encode
explain = _BUILTIN.explain
generate = _BUILTIN.generate
lint = _BUILTIN.lint
play = _BUILTIN.play
records = _BUILTIN.records
serve = _BUILTIN.serve
