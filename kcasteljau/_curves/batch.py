"""`Batch`: what makes a batch of curves or patches a sequence."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, Self


class Batch:
    """One alone has the shape (), and is no sequence."""

    __slots__ = ()
    _noun: str

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]: ...

    @abstractmethod
    def __getitem__(self, index: Any) -> Self: ...

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError(f"a single {self._noun} has no length")
        return self.shape[0]

    @property
    def __iter__(self) -> Callable[[], Iterator[Self]]:
        """None for one alone, which pandas would otherwise take for a list of functions."""
        return (lambda: map(self.__getitem__, range(len(self)))) if self.shape else None  # type: ignore[return-value]

    def __bool__(self) -> bool:
        return self.shape[:1] != (0,)
