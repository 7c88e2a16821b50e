"""A file for h5py to read, which forked processes can share."""

import io
import os
from typing import Any


class PositionalReader(io.RawIOBase):
    """Keeps its position in this process.

    h5py reads by a seek and a read. The operating system's position is shared with forked
    processes, so one of them could move it between the two, and the wrong bytes would be read.
    """

    def __init__(self, file: io.FileIO) -> None:
        self._descriptor, self._position = file.fileno(), 0
        self._size = os.fstat(self._descriptor).st_size

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origins = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._size}
        self._position = origins[whence] + offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        whole, done = memoryview(buffer).cast("B"), 0
        while done < len(whole):
            count = os.preadv(self._descriptor, [whole[done:]], self._position)
            if not count:
                # h5py ignores a short read, and would return whatever the buffer held.
                if self._position < self._size:
                    raise OSError("the file has been cut short since it was opened")
                break
            done, self._position = done + count, self._position + count
        return done
