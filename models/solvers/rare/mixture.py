"""Densities for importance sampling: mixtures of shifted normals, whose unit variance keeps the weights tame."""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel
from scipy import special

from models.numerics.arrays import Floats, Integers
from models.numerics.compiled import kernel
from models.numerics.elementary import exp, larger, log
from models.solvers.rare.problem import Sites

_LEAST_EXPONENT = -600.0


class Bump(BaseModel):
    """A shift of the local variables at one site, which is chosen at random."""

    shift: list[float]
    shares: list[float]

    def log_ratios(self, local: Floats) -> Floats:
        """Of its density to the standard one. `local` is (variables, sites, points)."""
        return by_site(np.array(self.shift), np.array(self.shares), local)[0]


class Component(BaseModel):
    share: float
    centre: dict[int, float]
    """The shift of each coordinate that has one."""
    bumps: list[Bump]
    """One for each of the problem's kinds of site, or none."""


UNSHIFTED = [Component(share=1.0, centre={}, bumps=[])]


def pooled(mixtures: Sequence[Sequence[Component]], shares: Sequence[float]) -> list[Component]:
    return [
        component.model_copy(update={"share": component.share * share / sum(shares)})
        for mixture, share in zip(mixtures, shares, strict=True)
        for component in mixture
    ]


class Density:
    def __init__(self, components: Sequence[Component], sites: Sequence[Sites]) -> None:
        self._components, self._sites = components, sites
        self._coordinates = sorted({at for component in components for at in component.centre})
        self._centres = np.array([[one.centre.get(at, 0.0) for at in self._coordinates] for one in components])
        self._shares = np.array([component.share for component in components])

    @property
    def choices(self) -> int:
        """Of one draw: its component, and its site of each kind."""
        return 1 + len(self._sites)

    def shift(self, vectors: Floats, choices: Floats) -> None:
        """Turn standard normal vectors into draws. It takes a further row of normals for each choice."""
        uniforms = special.ndtr(choices)
        chosen = _picked(self._shares, uniforms[0])
        vectors[self._coordinates] += self._centres.T.take(chosen, axis=1)
        members = [np.flatnonzero(chosen == index) for index in range(len(self._components))]
        for kind, sites in enumerate(self._sites):
            shifts, places = np.zeros((len(members), sites.variables)), np.zeros(len(chosen), np.int64)
            for component, shift, own in zip(self._components, shifts, members, strict=True):
                if component.bumps:
                    shift[:] = component.bumps[kind].shift
                    places[own] = _picked(np.array(component.bumps[kind].shares), uniforms[1 + kind, own])
            sites.add(vectors, shifts.T.take(chosen, axis=1), places)

    def log_weights(self, vectors: Floats) -> Floats:
        """The standard normal density over this one."""
        return -log_sum(self._log_ratios(vectors) + np.log(self._shares)[:, None])

    def places(self, vectors: Floats) -> Integers:
        """The component that is likeliest to give each vector."""
        if len(self._components) == 1:
            return np.zeros(vectors.shape[1], np.int64)
        return np.asarray(self._log_ratios(vectors).argmax(axis=0))

    def _log_ratios(self, vectors: Floats) -> Floats:
        ratios = log_ratios(self._centres, vectors[self._coordinates])
        for kind, sites in enumerate(self._sites):
            local = sites.values(vectors)
            for ratio, component in zip(ratios, self._components, strict=True):
                if component.bumps:
                    ratio += component.bumps[kind].log_ratios(local)
        return ratios


def log_ratios(centres: Floats, points: Floats) -> Floats:
    """Of each unit normal's density to the standard one; shape (centres, points)."""
    return np.asarray(centres @ points - np.sum(centres**2, axis=1)[:, None] / 2)


@kernel
def by_site(shift: Floats, shares: Floats, local: Floats) -> tuple[Floats, Floats]:
    """The same for a bump, of shape (points); and the chance that each point is from each site, (sites, points)."""
    variables, sites, points = local.shape
    chances, top, total = np.empty((sites, points)), np.full(points, -np.inf), np.zeros(points)
    half_square = np.sum(shift * shift) / 2
    for site in range(sites):
        terms = chances[site]
        terms[:] = log(shares[site]) - half_square
        for variable in range(variables):
            along, values = shift[variable], local[variable, site]
            for i in range(points):
                terms[i] += along * values[i]
        for i in range(points):
            top[i] = larger(top[i], terms[i])
    for site in range(sites):
        terms = chances[site]
        for i in range(points):
            terms[i] = exp(larger(terms[i] - top[i], _LEAST_EXPONENT))
            total[i] += terms[i]
    for i in range(points):
        top[i], total[i] = top[i] + log(total[i]), 1 / total[i]
    for site in range(sites):
        terms = chances[site]
        for i in range(points):
            terms[i] *= total[i]
    return top, chances


def log_sum(terms: Floats) -> Floats:
    """Over the first axis. SciPy's takes ten times as long on arrays this small."""
    top = terms.max(axis=0)
    return np.asarray(top + np.log(np.exp(terms - top).sum(axis=0)))


def _picked(shares: Floats, uniforms: Floats) -> Integers:
    return np.searchsorted(np.cumsum(shares[:-1]), uniforms)
