"""The corrosion level of one bar over the years."""

import numpy as np

from models.analyses.parts.exposure import Exposure
from models.analyses.parts.holds import Holds
from models.numerics.arrays import Floats
from models.physics.corrosion import general_area_share
from models.uncertainty.distribution import expected


class History:
    """Needs an exposure with a `corrosion` part, in which `problems` finds nothing. Years are from construction."""

    def __init__(self, exposure: Exposure) -> None:
        assert exposure.corrosion is not None
        self.holds = Holds(1)
        self._corrosion, self._start = exposure.corrosion, exposure.start(expected, self.holds)
        self.initiation_years = float(self._start.initiation_years)

    def levels(self, years: Floats) -> Floats:
        depth_mm = self._corrosion.penetration_mm(self._start.current_ua_per_cm2, years - self.initiation_years)
        return np.asarray(1 - general_area_share(depth_mm / self._start.diameter_mm))

    def years_to(self, level: float) -> float:
        """Infinite for never."""
        start = self._start
        years = self._corrosion.years_to_level(level, start.diameter_mm, start.current_ua_per_cm2)
        return self.initiation_years + float(years)
