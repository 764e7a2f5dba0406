"""FORM for the member: a design point for each limit state, element and check, joined as a series system.

Within one element a field is a single variable, and within one check so is a renewed load, so each search is
over a few dozen variables. Its plane is then laid out among the whole member's, which gives the correlations.
"""

import numpy as np
from scipy import special

from models.analyses.reliability.pits import pit_name
from models.analyses.reliability.problem import layout_of, lead_in_years
from models.analyses.reliability.realise import MemberModel
from models.numerics.arrays import Floats, Integers, Real
from models.schema.findings import Json
from models.solvers import form
from models.solvers.form import Planes
from models.uncertainty.vectors import Layout, Vectors

_BATCH_NUMBERS = 500_000
_SAME_POINT = 0.2
_ANOTHER_WAY = 2.0
_PASSES = 12
_NEGLIGIBLE = 0.01
_KNEE = 0.2
"""The margin is the logarithm of capacity over demand, which is nearly linear, but goes on straight below this."""


class FirstOrder:
    """Arrays of components are (limit states, checks, elements up to mid-span, the two starts)."""

    def __init__(self, model: MemberModel, whole: Layout) -> None:
        self._model, self._whole, self._request = model, whole, model.request
        self._times = model.schedule.times
        self._searched_times = [*self._times.tolist(), *lead_in_years(model)]
        self._element = MemberModel(model.request, renewed=False, beyond=self._searched_times, alone=True)
        self._layout = layout_of(self._element)
        self._dimensions = max(self._layout.dimensions, 1)
        self._half = (model.elements + 1) // 2
        self._evaluations = 0

    def output(self) -> Json:
        """pf of each limit state and of the system, null where a search failed; and the design points."""
        betas, directions, doubts = map(np.array, zip(*map(self._searched, self._request.limit_states), strict=True))
        renews, steps = self._model.schedule.renews, self._model.schedule.check_of_step.tolist()
        past: list[Planes] = []
        pf = []
        for check in range(len(self._times)):
            now = [
                form.union(self._laid_out(one[check], along[check], check))
                for one, along in zip(betas, directions, strict=True)
            ]
            if past:
                now = [form.union(form.joined(*pair)) for pair in zip(past, now, strict=True)]
            # Under one load for life, only year 0, with its young concrete, can fail a member that holds now.
            past = now if renews or not past else past
            pf.append(special.ndtr(-form.joined(*now, form.union(form.joined(*now))).betas))
        rows = np.maximum.accumulate(np.array(pf).T, axis=1)
        doubts = np.maximum.accumulate(doubts, axis=1) if renews else np.maximum(doubts, doubts[:, :1])
        failed = np.vstack([doubts, doubts.sum(axis=0)]) > _NEGLIGIBLE * rows
        return {
            "samples": self._evaluations,
            "first_order": np.where(failed, None, rows)[:, steps].tolist(),  # type: ignore[call-overload]
            "design_points": self._design_points(betas, directions, steps, failed[-1, steps]),
        }

    def _searched(self, state: str) -> tuple[Floats, Floats, Floats]:
        """β and the direction of each component, and at each check the probability that failed searches may hide."""
        shape = (len(self._searched_times), self._half)
        every = np.arange(shape[0] * shape[1])
        first, found = self._search(state, every, np.zeros((self._dimensions, len(every))))
        second, found_again = self._continued(state, first, found)
        both = found & found_again
        apart = np.linalg.norm(first.betas * first.directions - second.betas * second.directions, axis=0) > _SAME_POINT
        # Two design points are two ways to fail, unless the origin has failed: then the nearer alone is the way out.
        either = both & apart & (np.minimum(first.betas, second.betas) > 0)
        second_nearer = np.abs(second.betas) < np.abs(first.betas)
        kept = [found & (either | ~(both & second_nearer)), found_again & (either | ~found | second_nearer)]
        betas = np.where(kept, [first.betas, second.betas], form.FAR).T.reshape(*shape, 2)
        directions = np.array([first.directions, second.directions]).transpose(2, 0, 1).reshape(*shape, 2, -1)
        hidden = np.where(found | found_again, 0.0, 2 * special.ndtr(-np.minimum(first.betas, second.betas)))
        checks = len(self._times)
        return betas[:checks], directions[:checks], hidden.reshape(shape)[:checks].sum(axis=1)

    def _continued(self, state: str, first: Planes, found: Real) -> tuple[Planes, Real]:
        """Design points that corrosion makes, followed from one check to its neighbours.

        At the medians the steel may not have begun to corrode, or may be gone. Either hides the way to them.
        """
        planes, found = Planes(first.betas.copy(), first.directions.copy()), found.copy()
        checks, elements = np.divmod(np.arange(len(found)), self._half)
        as_built, tried = (first.betas * first.directions)[:, elements], np.full(len(found), -1)
        for _ in range(_PASSES):
            points = planes.betas * planes.directions
            corroded = found & (planes.betas < form.FAR) & (np.linalg.norm(points - as_built, axis=0) > _ANOTHER_WAY)
            numbers = np.where(corroded, checks, len(self._searched_times)).reshape(-1, self._half)
            later = np.minimum.accumulate(numbers[::-1])[::-1].reshape(-1)
            earlier = np.maximum.accumulate(np.where(corroded, checks, -1).reshape(-1, self._half)).reshape(-1)
            sources = np.where(later < len(self._searched_times), later, earlier)
            again = np.flatnonzero(~corroded & (checks > 0) & (sources != tried))
            if not again.size:
                break
            tried[again] = sources[again]
            # An earlier failure takes more of the same.
            starts = points[:, sources[again] * self._half + elements[again]]
            new, converged = self._search(state, again, starts * np.where(sources[again] > checks[again], 1.1, 1.0))
            better = again[converged]
            planes.betas[better], planes.directions[:, better] = new.only(converged)
            found[better] = True
        return planes, found

    def _search(self, state: str, components: Integers, starts: Floats) -> tuple[Planes, Real]:
        def margins(vectors: Floats, components: Integers) -> Floats:
            checks, places = np.divmod(components, self._half)
            members = self._element.realise(Vectors(self._layout, vectors), state, places)
            ratios = members.limit_states[0].all_cells().ratios(len(self._model.years) + checks)
            return np.asarray(np.log(np.maximum(ratios, _KNEE)) + np.minimum(ratios / _KNEE - 1, 0))

        batch = max(_BATCH_NUMBERS // (self._dimensions * (self._dimensions + 30)), 1)
        planes, found, made = zip(
            *(
                form.design_points(margins, starts[:, at : at + batch], components[at : at + batch])
                for at in range(0, len(components), batch)
            ),
            strict=True,
        )
        self._evaluations += sum(made)
        return form.joined(*planes), np.concatenate(found)

    def _laid_out(self, betas: Floats, directions: Floats, check: int) -> Planes:
        """The planes of one limit state at one check, along the span, in the whole member's variables."""
        every = np.arange(self._model.elements)
        mirrored = np.minimum(every, every[::-1])
        matters = betas[mirrored].T < form.FAR
        matters[0, 0] = True
        starts, elements = np.nonzero(matters)
        local, columns = directions[mirrored[elements], starts].T, np.arange(len(elements))
        out = np.zeros((max(self._whole.dimensions, 1), len(elements)))
        variables, schedule = {one.pointer: one for one in self._model.sampler.variables}, self._model.schedule
        for name, rows in self._layout.rows.items():
            own, whole = local[rows], out[self._whole.rows[name]]
            if name not in variables:
                whole[elements * len(own) + np.arange(len(own))[:, None], columns] = own
            elif (basis := variables[name].basis) is not None:
                whole[:] = (own[:, None] * basis[elements].T).reshape(whole.shape)
            else:
                periods = schedule.live_period if name == "/loads/live_kn_per_m" else schedule.traffic_period
                whole[periods[check] if len(whole) > 1 else 0] = own[0]
        return Planes(betas[mirrored[elements], starts], out)

    def _design_points(self, betas: Floats, directions: Floats, steps: list[int], failed: Real) -> Json:
        """For each reported year, that of the component with the lowest β so far."""
        best: list[tuple[int, ...]] = []
        for check in range(len(self._times)):
            state, element, start = np.unravel_index(betas[:, check].argmin(), betas[:, check].shape)
            here = (int(state), check, int(element), int(start))
            best.append(here if not best or betas[here] <= betas[best[-1]] else best[-1])
        states, checks, elements, _ = chosen = tuple(np.array(best)[steps].T)
        beta, direction = betas[chosen], Vectors(self._layout, directions[chosen].T)
        known = ~failed & (beta < form.FAR)

        def aligned(values: Real) -> list[object]:
            return [
                value if is_known else None for value, is_known in zip(np.asarray(values).tolist(), known, strict=True)
            ]

        inputs = []
        for variable in self._element.sampler.variables:
            pits = [
                direction.values[rows]
                for name, rows in self._layout.rows.items()
                if name.startswith(pit_name(variable.pointer, ""))
            ]
            if pits or variable.pointer in self._layout.rows:
                scores = np.vstack(pits) if pits else variable.scores(direction)
                score = scores[np.abs(scores).argmax(axis=0), np.arange(len(beta))]
                influence = np.copysign(np.linalg.norm(scores, axis=0), score) if pits else score
                value = variable.from_normal(beta * score)
                inputs.append(
                    {"pointer": variable.pointer, "value": aligned(value), "influence": aligned(0.0 - influence)}
                )
        return {
            "beta": aligned(beta),
            "limit_state": aligned(np.array(self._request.limit_states)[states]),
            "year": aligned(self._times[checks]),
            "position_m": aligned((elements + 0.5) * self._request.element_length_m),
            "inputs": inputs,
        }
