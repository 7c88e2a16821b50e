"""Writes an output whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from qkep.errors import Error
from qkep.reading.inputs import role_as_input
from qkep.reading.source import Source

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def format_of(path: str, formats: Sequence[str]) -> str:
    extension = Path(path).suffix.lower().lstrip(".")
    if extension not in formats:
        raise Error(f"cannot write {path}: its name must end in .{' or .'.join(formats)}")
    return extension


def _check_replaceable(path: str, target: Path, source: Source) -> None:
    if target.exists():
        if not target.is_file():
            raise Error(f"cannot write {path}: it is not a regular file")
        with target.open("rb") as existing:
            if existing.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE:
                raise Error(f"will not overwrite {path}: it is an HDF5 file")
    if role := role_as_input(source, target):
        raise Error(f"will not overwrite {path}: it is the {role} of {source.path}")
    if target.exists():
        # A rename would replace a read-only file too.
        target.open("r+b").close()


@contextmanager
def replacing(path: str, source: Source) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` if the block ends without an exception."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".qkep-{secrets.token_hex(6)}.partial")
    try:
        _check_replaceable(path, target, source)
        stream = draft.open("xb")
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror}") from None
    try:
        with stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
