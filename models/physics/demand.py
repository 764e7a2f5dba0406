"""Load effects on a simply supported span of equal elements. Each takes the largest within it."""

import numpy as np

from models.numerics.arrays import Floats, Real


def element_offsets(elements: int) -> tuple[Floats, Floats]:
    """How near to mid-span, and how far from it, each element reaches, over the span; shape (elements, 1).

    Worked in whole numbers, so that mirrored elements get exactly the same demand.
    """
    centres = np.abs(2 * np.arange(elements) + 1 - elements)[:, None]
    return np.maximum(centres - 1, 0) / (2 * elements), (centres + 1) / (2 * elements)


def moment_knm(offset: Real, span_m: float, load_kn_per_m: Real, traffic_moment_knm: Real) -> Real:
    """At `offset` spans from mid-span, where the traffic moment is the one given."""
    return (load_kn_per_m * (span_m**2 / 8) + traffic_moment_knm) * (1 - 4 * offset**2)


def shear_kn(offset: Real, span_m: float, load_kn_per_m: Real, traffic_shear_kn: Real) -> Real:
    """At `offset` spans from mid-span. The traffic shear is the one at the support."""
    return (load_kn_per_m * span_m + traffic_shear_kn) * offset + traffic_shear_kn / 2
