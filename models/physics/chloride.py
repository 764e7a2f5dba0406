"""Chloride ingress: diffusion coefficients, and the time for the threshold to reach a bar."""

from models.numerics.arrays import Real
from models.numerics.compiled import elementwise
from models.numerics.elementary import larger, select
from models.numerics.tables import erfcinv

MM2_PER_YEAR = 31.5576
"""One 1e-12 m²/s."""


@elementwise
def water_cement_diffusion_mm2_per_year(w: Real, model_error: Real) -> Real:
    """The fit to the water/cement ratio that Kenshel et al. use."""
    return (1.249 + w * (8.941 * w - 5.051)) * MM2_PER_YEAR * model_error


def thoft_christensen_diffusion_mm2_per_year(w: Real, temperature_c: Real) -> Real:
    """Carrillo-Bueno et al., eq 3. It turns negative for w below about 0.27 near 15 °C."""
    t = temperature_c
    return (11.146 - 31.025 * w - 1.941 * t + 38.212 * w**2 + 4.48 * w * t + 0.024 * t**2) * MM2_PER_YEAR


def front(surface: Real, critical: Real, initial: Real) -> Real:
    """The depth of the critical content over 2√(Dt), by Fick's second law with a constant surface content.

    Infinite where the concrete holds that content from the start, and otherwise 0 where it never will.
    """
    return erfcinv(_share_needed(surface, critical, initial))


@elementwise
def _share_needed(surface: Real, critical: Real, initial: Real) -> Real:
    needed = critical - initial
    return select(needed <= 0.0, 0.0, needed / larger(surface - initial, needed))


@elementwise
def initiation_years(cover_mm: Real, diffusion_mm2_per_year: Real, front: Real) -> Real:
    """Time for the critical content to reach the bar. Infinite for never."""
    return cover_mm * cover_mm / (4.0 * diffusion_mm2_per_year * front * front)
