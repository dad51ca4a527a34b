"""The calls of libtao that the package uses, as include/tao.h declares them."""
from __future__ import annotations

import ctypes
import os
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Callable


class Error(Exception):
    """A bad or missing input. The message names the file, the place and the cause."""


class UsageError(Error, ValueError):
    """A wrong call, such as an option out of range."""


class _Failure(ctypes.Structure):
    _fields_ = [("code", ctypes.c_int), ("message", ctypes.c_char * 768)]

    def exception(self) -> Error:
        misuse = 2
        kind = UsageError if self.code == misuse else Error
        return kind(self.message.decode(errors="replace"))


# CMake links the library of the same build or installation into this folder.
_beside = Path(__file__).with_name("libtao.so.0")
_libtao = ctypes.CDLL(str(_beside) if _beside.exists() else _beside.name)


def _declare(name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    function = getattr(_libtao, name)
    function.restype, function.argtypes = result, arguments
    return function  # type: ignore[no-any-return]


_Request, _Text, _FailurePointer = ctypes.c_void_p, ctypes.c_char_p, ctypes.POINTER(_Failure)
_create = _declare("tao_request_create", _Request, _FailurePointer)
_add = _declare("tao_request_add", ctypes.c_bool, _Request, _Text, _Text, _FailurePointer)
_cancel = _declare("tao_request_cancel", None, _Request)
_free = _declare("tao_request_free", None, _Request)
simulate = _declare("tao_request_simulate", _Text, _Request, _FailurePointer)
sweep = _declare("tao_request_sweep", _Text, _Request, _FailurePointer)
version: str = _declare("tao_version", _Text)().decode()


class _Call:
    """One request. Its thread holds a reference, so it is never freed while it runs."""

    def __init__(self) -> None:
        self.failure = _Failure()
        self.answer: bytes | None = None
        self.finished = threading.Event()
        self.free = _free  # the module's names may be gone when Python exits
        self.request = _create(self.failure)
        if not self.request:
            raise self.failure.exception()

    def __del__(self) -> None:
        self.free(self.request)

    def add(self, name: str, value: str) -> None:
        if "\0" in value:
            raise UsageError(f"the value of '{name}' holds a null character")
        if not _add(self.request, name.encode(), os.fsencode(value), self.failure):
            raise self.failure.exception()

    def run(self, function: Callable[..., Any]) -> None:
        try:
            self.answer = function(self.request, self.failure)
        finally:
            self.finished.set()


def ask(function: Callable[..., Any], options: Iterable[tuple[str, str]]) -> bytes:
    """Returns the JSON of `simulate` or `sweep`."""
    call = _Call()
    for name, value in options:
        call.add(name, value)
    # Python runs signal handlers only between bytecodes, so this thread waits while another works.
    # It wakes now and then, since the system may hand the signal to any thread.
    worker = threading.Thread(target=call.run, args=(function,), name="tao")
    try:
        worker.start()
        while not call.finished.wait(0.1):
            pass
    except BaseException:
        _cancel(call.request)
        if worker.is_alive():
            call.finished.wait()  # a sweep's journal is free again after this
        raise
    if call.answer is None:
        raise call.failure.exception()
    return call.answer
