"""The units that files come in, and the quantities that several types of file share."""

from models.physics.ground_motion import GRAVITY_M_PER_S2
from service.files.tables.headings import Role, Unit

METRES = (
    Unit("mm", "mm|millimet(?:re|er)s?", 0.001),
    Unit("cm", "cm|centimet(?:re|er)s?", 0.01),
    Unit("m", "m|met(?:re|er)s?"),
    Unit("in", "in|inch|inches", 0.0254),
    Unit("ft", "ft|feet|foot", 0.3048),
)
MILLIMETRES = tuple(Unit(unit.label, unit.spelling, round(unit.factor * 1000, 6)) for unit in METRES)
YEARS = (Unit("years", "years?|yrs?|y|a"), Unit("months", "months?", 1 / 12), Unit("days", "days?|d", 1 / 365.25))
SECONDS = (
    Unit("s", "s|secs?|seconds?"),
    Unit("ms", "ms|msec", 0.001),
    Unit("min", "min|minutes?", 60),
    Unit("h", "h|hours?", 3600),
)
KILOGRAM = Unit("kg", "kgs?", GRAVITY_M_PER_S2 / 1000)
KILONEWTONS = (
    Unit("kN", "kn"),
    KILOGRAM,
    Unit("t", "t|tonnes?", GRAVITY_M_PER_S2),
    Unit("kip", "kips?", 4.4482216152605),
    Unit("lb", "lbs?|lbf", 0.0044482216152605),
)
_PER_SECOND_SQUARED = "(?:per)?(?:s2|ss|sec2|secsec)"
G = (
    Unit("g", "g"),
    Unit("m/s2", f"m{_PER_SECOND_SQUARED}", 1 / GRAVITY_M_PER_S2),
    Unit("cm/s2", f"cm{_PER_SECOND_SQUARED}|gals?(?:cmss)?", 0.01 / GRAVITY_M_PER_S2),
    Unit("mm/s2", f"mm{_PER_SECOND_SQUARED}", 0.001 / GRAVITY_M_PER_S2),
    Unit("in/s2", f"in{_PER_SECOND_SQUARED}", 0.0254 / GRAVITY_M_PER_S2),
    Unit("ft/s2", f"ft{_PER_SECOND_SQUARED}", 0.3048 / GRAVITY_M_PER_S2),
    Unit("%g", "pctg", 0.01),
)
_PER_CENT = r"(?:%(?!-?t?ile)|\bper ?cent(?:age)?\b)"
# Its sign is that of "drift (% of height)" and "Percent drift".
PERCENT = Unit("%", "pct|percent", 0.01, sign=rf"(?:^|[(\[]) ?(?:in )?{_PER_CENT}(?: ?[)\]]| [a-z])")
MAYBE_PERCENT = rf"(?<![0-9])(?<![0-9] )(?<![0-9]th )(?<!not )(?<!not in ){_PER_CENT}"
"""Wherever else it stands, but for "84 % fractile", "84th %ile" and "drift (ratio, not %)"."""
RATIO = Unit("ratio", "ratio|rad|fraction")

X = Role("x", "x(?:pos|position|coord|coordinate)?|position(?:x)?|distance|chainage|station|easting", METRES)
Y = Role("y", "y(?:pos|position|coord|coordinate)?|positiony|offset|northing", METRES)
AGE = Role("age", "age|ageatsampling|exposure(?:time|period|age)?|timeinservice", YEARS, YEARS[0])
INTENSITY = Role(
    "intensity",
    "intensity(?:measure|level)?|iml?|pga|(?:avg)?sa(?:avg)?(?:t1?|[0-9]+(?:p[0-9]+)?s?)?"
    "|(?:spectral|peakground)?acceleration|groundmotion",
    G,
)
