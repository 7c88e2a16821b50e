"""Lets Python's signal handlers run during a long call of the library, so that Ctrl-C ends it."""

import ctypes
from collections.abc import Generator
from typing import NoReturn


def _watch(raised: list[BaseException]) -> Generator[bool, object, None]:
    """Python runs pending handlers as soon as it runs any code. In a function that would be before
    its `try`, and ctypes would swallow the exception. A generator resumes inside its `try`."""
    while True:
        try:
            while True:
                yield bool(raised)
        except GeneratorExit:
            return
        except BaseException as exception:
            raised.append(exception)


class SignalWatch:
    """`callback` is for qkep_binary_set_interrupt."""

    def __init__(self) -> None:
        self._raised: list[BaseException] = []
        self._generator = _watch(self._raised)
        next(self._generator)
        self.callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(self._generator.send)

    @property
    def is_in_handler(self) -> bool:
        """Whether the code now running is a handler, inside a call of the library."""
        return bool(self._generator.gi_running)  # type: ignore[attr-defined]

    def reraise(self) -> NoReturn:
        exception = self._raised[-1]
        self._raised.clear()
        raise exception
