"""One draw of an input for all the models that share it."""

from models.numerics.arrays import Real
from models.uncertainty.distribution import Quantity
from models.uncertainty.sampler import Values


def remembered(values: Values) -> Values:
    """`values`, drawing each input once however many models ask for it."""
    drawn: dict[int, Real] = {}

    def value(quantity: Quantity) -> Real:
        if isinstance(quantity, float):
            return values(quantity)
        if id(quantity) not in drawn:
            drawn[id(quantity)] = values(quantity)
        return drawn[id(quantity)]

    return value
