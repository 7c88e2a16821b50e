"""The files that a result was made from, as far as it names them."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from qkep.reading.source import Source

STRING = r'"((?:[^"\\]|\\.)*)"'
NAMED_INPUTS = {
    "catalogue": rf"\btable\s*[=:]\s*(?:\{{.*?\bfile\s*[=:]\s*)?{STRING}",
    "noise curve": rf"\bnoise\s*[=:]\s*{STRING}",
}
LETTER_ESCAPES = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"f": b"\f"}
EXPORT_STARTS = (b'"point","status"', b"PAR1")


def _unescaped(match: re.Match[bytes]) -> bytes:
    escape = match[1]
    return bytes([int(escape[1:], 16)]) if len(escape) == 3 else LETTER_ESCAPES.get(escape, escape)


def _named_in(study: bytes) -> Iterator[tuple[str, str]]:
    for role, pattern in NAMED_INPUTS.items():
        for quoted in re.findall(pattern.encode(), study, re.S):
            name = re.sub(rb"\\(x[0-9a-fA-F]{2}|.)", _unescaped, quoted)
            if b"\0" not in name:
                yield role, os.fsdecode(name)


def _is_same(target: Path, other: str | Path) -> bool:
    try:
        return target.samefile(other)
    except OSError:
        return os.path.realpath(target) == os.path.realpath(other)


def _is_study_text(text: bytes, study: bytes) -> bool:
    """The file records its study's text, with the included files put in, but not their names."""
    parts = re.split(rb'@include\s*"[^"]*"', text.removeprefix(b"\xef\xbb\xbf"))
    squeezed = b"".join(study.split())
    has_setting = len(parts) > 1 or re.search(rb"[=:]", text)
    return bool(has_setting) and all(b"".join(part.split()) in squeezed for part in parts)


def role_as_input(source: Source, target: Path) -> str | None:
    """What `target` is to this result, under any name or link, or None if it is no input."""
    if _is_same(target, source.path):
        return "result file"
    for role, name in _named_in(source.attribute_bytes("study_resolved")):
        if os.path.isabs(name) and _is_same(target, name):
            return role
    if not target.is_file():
        return None
    study = source.attribute_bytes("study")
    with target.open("rb") as stream:
        text = stream.read(2 * len(study) + 4096)
    if _is_study_text(text, study):
        return "study"
    # The resolved paths are those of the run. The folder may have been moved or copied since.
    for role, name in _named_in(study):
        paths = (Path(source.path).parent / name, Path(name))
        if any(_is_same(target, path) for path in paths) and not text.startswith(EXPORT_STARTS):
            return role
    return None
