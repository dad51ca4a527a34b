"""The program's JSON as objects. The library decides the keys; these classes give their types."""
from __future__ import annotations

from typing import Any


class Record(dict[str, Any]):
    """A JSON object whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"there is no '{name}' among {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Result(Record):
    """What `tao simulate --json` prints."""

    instructions: int
    cycles: int
    cpi: float
    cpi_low: float | None
    cpi_high: float | None
    branch_mpki: float
    l1d_mpki: float
    l1i_mpki: float
    l2_mpki: float
    l3_mpki: float
    cpi_stack: Record
    isa: str
    first: int
    marked: bool
    exit_status: int | None
    exit_signal: int | None
    design: str
    mode: str
    model: str
    teacher: str
    seconds: float
    network_instructions: int
    core_instructions: int
    sampling_error_percent: float
    phases: int
    unmodelled: list[Record]
    warnings: list[str]
    intervals: list[Record]

    def __repr__(self) -> str:
        """A long run has thousands of intervals, which would bury the totals."""
        shown = (f"{key}=[{len(value)} of them]" if key == "intervals" else f"{key}={value!r}"
                 for key, value in self.items())
        return f"Result({', '.join(shown)})"


class Sweep(list[Record]):
    """The `points` of `tao sweep --json`, each with its design's keys as columns too.

    `summary` holds the JSON's other keys, such as `pareto`, `best` and `warnings`.
    """

    summary: Record
