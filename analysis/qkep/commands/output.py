"""Writes an output whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from qkep.errors import Error

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def format_of(path: str, formats: Sequence[str]) -> str:
    extension = Path(path).suffix.lower().lstrip(".")
    if extension not in formats:
        raise Error(f"cannot write {path}: its name must end in .{' or .'.join(formats)}")
    return extension


def _check_replaceable(path: str, target: Path) -> None:
    if not target.exists():
        return
    if not target.is_file():
        raise Error(f"cannot write {path}: it is not a regular file")
    with target.open("r+b") as existing:
        if existing.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE:
            raise Error(f"will not overwrite {path}: it is an HDF5 file")


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` if the block ends without an exception."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".qkep-{secrets.token_hex(6)}.partial")
    try:
        _check_replaceable(path, target)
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
