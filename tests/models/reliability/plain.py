"""The member model in plain NumPy: every year, element and bar of every sample, straight from the equations.

It shares no code with the product. It is the check on the fast path and the baseline of the benchmark.
It reads a request with its defaults filled in. Arrays are (elements, samples), or broadcast to that.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special, stats

MIX_CURVES = {
    (525, "crushed"): [573.91, -984.34, 435.71, 4.4767],
    (525, "round"): [545.45, -894.81, 369.48, 13.818],
    (425, "crushed"): [525.25, -817.75, 313.6, 22.121],
    (425, "round"): [707.07, -1087.4, 430.57, 5.6061],
}
MAY_BE_ZERO = ("years", "_chloride", "_ua_per_cm2", "yield_loss_factor")


def sd_of(spec):
    return spec["sd"] if "sd" in spec else spec["cov"] * spec["mean"]


def scipy_law(spec):
    """The law before any truncation."""
    name, low, high = spec["distribution"], spec.get("min"), spec.get("max")
    if name == "uniform":
        return stats.uniform(low, high - low)
    if name == "triangular":
        return stats.triang((spec["mode"] - low) / (high - low), low, high - low)
    mean, sd = spec["mean"], sd_of(spec)
    if name == "normal":
        return stats.norm(mean, sd)
    if name == "lognormal":
        return stats.lognorm(math.sqrt(math.log(1 + (sd / mean) ** 2)), scale=mean**2 / math.hypot(mean, sd))
    if name in ("gumbel", "gumbel_min"):
        scale = sd * math.sqrt(6) / math.pi
        shift = np.euler_gamma * scale
        return stats.gumbel_r(mean - shift, scale) if name == "gumbel" else stats.gumbel_l(mean + shift, scale)
    if name == "gamma":
        return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    if name == "weibull":
        gamma = special.gamma
        shape = optimize.brentq(lambda k: gamma(1 + 2 / k) / gamma(1 + 1 / k) ** 2 - 1 - (sd / mean) ** 2, 0.1, 1e4)
        return stats.weibull_min(shape, scale=mean / gamma(1 + 1 / shape))
    m, v = (mean - low) / (high - low), (sd / (high - low)) ** 2
    return stats.beta(m * (m * (1 - m) / v - 1), (1 - m) * (m * (1 - m) / v - 1), low, high - low)


def is_truncated(spec):
    return spec["distribution"] not in ("uniform", "triangular", "beta") and ("min" in spec or "max" in spec)


def from_normal(spec, z):
    law = scipy_law(spec)
    if is_truncated(spec):
        low, high = law.cdf([spec.get("min", -np.inf), spec.get("max", np.inf)])
        return law.ppf(low + special.ndtr(z) * (high - low))
    return np.where(z < 0, law.ppf(special.ndtr(z)), law.isf(special.ndtr(-z)))


def mean_of(spec):
    if not isinstance(spec, dict):
        return spec
    if is_truncated(spec):
        return scipy_law(spec).expect(lb=spec.get("min"), ub=spec.get("max"), conditional=True)
    return spec["mean"] if "mean" in spec else scipy_law(spec).mean()


def pit_area(p, d0):
    """Val and Melchers' two circular segments, which the product never evaluates."""
    p = np.minimum(p, d0)
    half_chord_over_p = np.sqrt(1 - (p / d0) ** 2)
    b = 2 * p * half_chord_over_p
    theta_1, theta_2 = 2 * np.arcsin(np.minimum(b / d0, 1)), 2 * np.arcsin(half_chord_over_p)
    a1 = (theta_1 * d0**2 / 4 - b * abs(d0 / 2 - p**2 / d0)) / 2
    a2 = (theta_2 * p**2 - b * p**2 / d0) / 2
    return np.where(p <= d0 / math.sqrt(2), np.pi * d0**2 / 4 - a1 - a2, a1 - a2)


class Outcome(NamedTuple):
    years: list
    first_failed: dict
    """For each limit state, the system and initiation: each sample's first step, or len(years) for never."""
    history: dict
    """If asked for, arrays of (years, elements, samples): area, capacity and ratio of each limit state."""


class PlainMember:
    """`draw(pointer, spec, rows)` gives (rows, samples) values, or a field's (elements, samples) if rows is None."""

    def __init__(self, request, draw, samples, pit_area=pit_area):
        self.pit_area = pit_area
        self.request, self.draw, self.samples = request, draw, samples
        self.elements = request["spatial"]["elements"]
        self.drawn = {}

    def spec(self, pointer):
        node = self.request
        for key in pointer.split("/")[1:]:
            node = node[int(key)] if isinstance(node, list) else node[key]
        return node

    def __getitem__(self, pointer):
        spec = self.spec(pointer)
        if not isinstance(spec, dict):
            return spec
        if pointer not in self.drawn:
            is_field = "correlation_length_m" in spec and self.elements > 1
            values = self.draw(pointer, spec, None if is_field else 1)
            may_be_zero = pointer.endswith(MAY_BE_ZERO) or (pointer.startswith("/loads") and "error" not in pointer)
            self.drawn[pointer] = values if "temperature" in pointer else np.maximum(values, 0 if may_be_zero else 1e-9)
        return self.drawn[pointer]

    def strength(self):
        return self["/member/concrete/strength_mpa"] * self["/member/concrete/workmanship_factor"]

    def water_cement(self):
        spec = self.spec("/member/concrete/water_cement_ratio")
        model = spec.get("model") if isinstance(spec, dict) else None
        if model == "mix_curve":
            cubic = MIX_CURVES[spec["cement_class"], spec["aggregate"]]
            strength = mean_of(self.spec("/member/concrete/strength_mpa"))
            return optimize.brentq(lambda w: np.polyval(cubic, w) - strength, 0.3, 0.76, xtol=1e-15)
        ratio = 27 / (self.strength() + 13.5) if model else self["/member/concrete/water_cement_ratio"]
        return np.minimum(ratio, 0.95)

    def diffusion(self):
        here = "/initiation/diffusion_mm2_per_year"
        spec = self.spec(here)
        if not isinstance(spec, dict) or "model" not in spec:
            return self[here]
        w = self.water_cement()
        if spec["model"] == "water_cement":
            fit = 1.249 - 5.051 * w + 8.941 * w**2
        else:
            t = self[f"{here}/temperature_c"]
            fit = 11.146 - 31.025 * w - 1.941 * t + 38.212 * w**2 + 4.48 * w * t + 0.024 * t**2
        return np.maximum(fit * 31.5576 * self[f"{here}/model_error"], 1e-18)

    def initiation(self, layer):
        if self.request["initiation"]["model"] == "given":
            return self["/initiation/years"]
        cs, ccr, ci = (self[f"/initiation/{name}_chloride"] for name in ("surface", "critical", "initial"))
        with np.errstate(all="ignore"):
            front = special.erfinv(np.divide(cs - ccr, cs - ci))
            years = self[f"{layer}/cover_mm"] ** 2 / (4 * self.diffusion() * front**2)
        return np.where(ci >= ccr, 0, np.where(cs <= ccr, np.inf, years))

    def current(self, layer):
        if self.request["corrosion"]["rate"]["model"] == "measured":
            return self["/corrosion/rate/current_density_ua_per_cm2"]
        rate = 37.8 * (1 - self.water_cement()) ** -1.64 / self[f"{layer}/cover_mm"]
        return rate * self["/corrosion/rate/model_error"]

    def pitting_factors(self, layer, count, length_mm):
        """(bars, elements, samples), with one bar where pits are shared."""
        corrosion = self.request["corrosion"]
        factor = spec = corrosion["pitting_factor"]
        bars = count if corrosion["pits"] == "independent" else 1
        if isinstance(spec, dict):
            name = "/corrosion/pitting_factor#" + ("stirrups/0" if "stirrups" in layer else layer[len("/member/") :])
            factor = self.draw(name, spec, bars * self.elements).reshape(bars, self.elements, -1)
        if corrosion["pit_size_effect"]:
            surface = mean_of(self.spec(f"{layer}/diameter_mm")) * length_mm
            factor = factor + sd_of(spec) * math.sqrt(6) / math.pi * math.log(surface / 1000)
        return np.maximum(factor, np.ones((1, 1, 1))) * self["/corrosion/pit_depth_multiplier"]

    def steel(self, layer, count, length_mm):
        """The layer's initiation time, and a function from the year to its area and force."""
        corrosion = self.request["corrosion"]
        decay, n = corrosion["rate"]["decay"], 1 + corrosion["rate"]["decay_exponent"]
        onset, rate, d0 = self.initiation(layer), 0.0116 * self.current(layer), self[f"{layer}/diameter_mm"]
        pits = self.pitting_factors(layer, count, length_mm) if corrosion["form"] == "pitting" else None
        fy, alpha = self["/member/steel/yield_strength_mpa"], self["/member/steel/yield_loss_factor"]
        intact = count * np.pi * d0**2 / 4

        def at(year):
            q = t = np.maximum(year - onset, 0)
            if decay == "integrated":
                q = np.where(t <= 1, t, 1 + 0.85 * (t**n - 1) / n)
            if decay == "instantaneous":
                q = np.where(t <= 1, t, np.maximum(1, 0.85 * t**n))
            if pits is None:
                area = count * np.pi / 4 * np.maximum(d0 - 2 * rate * q, 0) ** 2
            else:
                area = self.pit_area(rate * q * pits, d0).sum(axis=0) * (count / len(pits))
            return area, area * fy * np.maximum(1 - alpha * (1 - area / intact), 0)

        return onset, at

    def moment_knm(self, force, fc):
        s = "/member/section/"
        d, k = self[s + "effective_depth_mm"], self[s + "stress_block_factor"]
        if self.spec(s + "shape") == "rectangle":
            return force * (d - k * force / (fc * self[s + "width_mm"])) / 1e6
        bw, bf, hf = self[s + "web_width_mm"], self[s + "flange_width_mm"], self[s + "flange_thickness_mm"]
        overhang = fc * (bf - bw) * hf / (2 * k)
        web = force - overhang
        in_flange = force * (d - k * force / (fc * bf))
        in_web = web * (d - k * web / (fc * bw)) + overhang * (d - hf / 2)
        return np.where(2 * k * force / (fc * bf) <= hf, in_flange, in_web) / 1e6

    def shear_kn(self, force, fc):
        s = "/member/section/"
        bw = self[s + ("width_mm" if self.spec(s + "shape") == "rectangle" else "web_width_mm")]
        d = self[s + "effective_depth_mm"]
        return (np.sqrt(fc) * bw * d / 6 + force * d / self["/member/stirrups/spacing_mm"]) / 1e3

    def demands(self):
        span, edges = self["/member/span_m"], np.linspace(0, 1, self.elements + 1)[:, None]
        near = np.clip(0.5, edges[:-1], edges[1:])
        far = np.where(abs(edges[:-1] - 0.5) > abs(edges[1:] - 0.5), edges[:-1], edges[1:])
        u = self["/loads/dead_kn_per_m"] + self["/loads/live_kn_per_m"]
        traffic, t = self.request["loads"].get("traffic", {}), "/loads/traffic/"
        moment = shear = 0
        if traffic:
            moment = self[t + "moment_knm"] * self[t + "moment_distribution_factor"] * self[t + "model_error"]
        if "shear_kn" in traffic:
            shear = self[t + "shear_kn"] * self[t + "shear_distribution_factor"] * self[t + "model_error"]
        return {
            "flexure": (u * span**2 / 8 + moment) * 4 * near * (1 - near),
            "shear": u * span * abs(far - 0.5) + shear * np.maximum(far, 1 - far),
        }

    def run(self, keep_history=False):
        member, time = self.request["member"], self.request["time"]
        horizon = time["horizon_years"]
        years = [*np.arange(0, horizon * (1 - 1e-9), time["step_years"]), horizon]
        element_mm = 1000 * member["span_m"] / self.elements
        bars = [self.steel(f"/member/bars/{i}", bar["count"], element_mm) for i, bar in enumerate(member["bars"])]
        states = {"flexure": (bars, self.moment_knm)}
        if "stirrups" in member:
            leg_mm = mean_of(member["section"]["effective_depth_mm"])
            states["shear"] = (
                [self.steel("/member/stirrups", member["stirrups"]["legs"], leg_mm)],
                self.shear_kn,
            )
        demands, strength, shape = self.demands(), self.strength(), (self.elements, self.samples)
        first = {name: np.full(self.samples, len(years)) for name in states}
        history = {name: [] for name in states}
        for step, year in reversed(list(enumerate(years))):
            days = max(365.25 * year, 28)
            fc = strength * days / (4 + 0.85 * days) if member["concrete"]["strength_gain"] == "aci_209" else strength
            for name, (layers, capacity_of) in states.items():
                areas, forces = zip(*(at(year) for _, at in layers), strict=True)
                capacity = capacity_of(sum(forces), fc)
                resistance = self[f"/model_error/{name}"] * capacity
                np.copyto(first[name], step, where=(resistance <= demands[name]).any(axis=0))
                if keep_history:
                    ratio = resistance / np.maximum(demands[name], 1e-100)
                    history[name].insert(0, [np.broadcast_to(x, shape) for x in (sum(areas), capacity, ratio)])
        first["system"] = np.min(list(first.values()), axis=0)
        onsets = [np.broadcast_to(onset, shape).min(axis=0) for layers, _ in states.values() for onset, _ in layers]
        first["initiation"] = np.searchsorted(years, np.min(onsets, axis=0))
        return Outcome(years, first, {name: np.array(rows).swapaxes(0, 1) for name, rows in history.items() if rows})
