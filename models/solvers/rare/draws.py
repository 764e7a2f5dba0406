"""Random numbers for a process that does not know beforehand how many it will need."""

from models.numerics.arrays import Floats
from models.uncertainty.streams import Stream


class Draws:
    """Successive arrays of normals from one named stream."""

    def __init__(self, seed: int, name: str) -> None:
        self._seed, self._name, self._used = seed, name, 0

    def normals(self, rows: int, columns: int) -> Floats:
        self._used += columns
        return Stream(self._seed, self._used - columns, self._used).normals(self._name, rows)
