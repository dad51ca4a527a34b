"""Predicts how a trace runs on CPU designs, through libtao.

    result = tao.simulate("func.trace", uarch="B", warmup="1M")
    rows = tao.sweep("func.trace", vary={"l1d.size": ["16KiB", "64KiB"]})

The options are those of `tao simulate` and `tao sweep`, and the results are their JSON.
"""
from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Callable, Union

from . import _library
from ._library import Error, UsageError
from .results import Record, Result, Sweep

__all__ = ["Error", "Record", "Result", "ResultWarning", "Sweep", "UsageError", "simulate", "sweep"]
__version__ = _library.version

Path = Union[str, bytes, "os.PathLike[str]"]
Design = Union[Path, Mapping[str, Any]]
Count = Union[int, float, str]  # 1000000, 1e6 or "1M"


class ResultWarning(UserWarning):
    """A reason to trust a result less. The result's `warnings` hold the same lines."""


def simulate(trace: Path, uarch: Design | None = None, *, model: Path | None = None,
             mode: str | None = None, features: str | None = None, backbone: str | None = None,
             skip: Count | None = None, warmup: Count | None = None, count: Count | None = None,
             interval: Count | None = None, tolerance: float | str | None = None,
             seed: int | None = None, threads: int | None = None, top: int | None = None,
             isa: str | None = None) -> Result:
    """Predicts a trace's cycles, CPI and misses on one design.

    `uarch` is a preset's name, a design file, a config.ini, or a dict of a design file's keys.
    `tolerance` is in percent, and `top` is the number of functions to list.
    """
    options = _given(trace=trace, model=model, mode=mode, features=features, backbone=backbone,
                     skip=skip, warmup=warmup, count=count, interval=interval, tolerance=tolerance,
                     seed=seed, threads=threads, top=top, isa=isa)
    return Result(_ask(_library.simulate, [*options, *_design(uarch)]))


def sweep(trace: Path | Iterable[Path], uarch: Design | None = None, *,
          vary: Mapping[str, Iterable[Any]] | Iterable[str] | None = None,
          space: Path | None = None, budget: int | str | None = None, simulate: Count | None = None,
          weights: Path | Iterable[float] | None = None, simpoints: Path | None = None,
          interval: Count | None = None, model: Path | None = None, mode: str | None = None,
          skip: Count | None = None, warmup: Count | None = None, count: Count | None = None,
          threads: int | None = None, journal: Path | None = None,
          isa: str | None = None) -> Sweep:
    """Returns a row for each design and trace, as `pandas.DataFrame` takes them.

    The designs are `uarch` with every combination of the values in `vary`, which is
    {"rob_size": [64, 128]} or ["rob_size=64,128"], or in the space file `space`.
    """
    axes = ([f"{key}={_listed(values)}" for key, values in vary.items()]
            if isinstance(vary, Mapping) else _each(vary))
    options = _given(space=space, budget=budget, simulate=simulate, simpoints=simpoints,
                     weights=None if weights is None else _listed(weights), interval=interval,
                     model=model, mode=mode, skip=skip, warmup=warmup, count=count, threads=threads,
                     journal=journal, isa=isa)
    options += [("trace", path) for path in _each(trace)] + [("vary", axis) for axis in axes]
    summary = _ask(_library.sweep, [*options, *_design(uarch)])
    rows = Sweep(Record(point, **point.design) for point in summary.pop("points"))
    rows.summary = summary
    return rows


def _ask(function: Callable[..., Any], options: list[tuple[str, str]]) -> Record:
    answer: Record = json.loads(_library.ask(function, options), object_pairs_hook=Record)
    for line in answer.warnings:
        warnings.warn(line, ResultWarning, stacklevel=3)
    return answer


def _text(value: Any) -> str:
    if isinstance(value, (bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _each(values: Any) -> list[str]:
    """The texts of none, one or many values."""
    if isinstance(values, Iterable) and not isinstance(values, (str, bytes)):
        return [_text(value) for value in values]
    return [] if values is None else [_text(values)]


def _listed(values: Any) -> str:
    return ",".join(_each(values))


def _given(**options: Any) -> list[tuple[str, str]]:
    return [(name, _text(value)) for name, value in options.items() if value is not None]


def _design(uarch: Design | None) -> Iterator[tuple[str, str]]:
    if isinstance(uarch, Mapping):
        yield "uarch-text", json.dumps(dict(uarch), ensure_ascii=False, default=_text)
    elif uarch is not None:
        yield "uarch", _text(uarch)
