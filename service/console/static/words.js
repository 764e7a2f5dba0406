// The API's names in an engineer's words.

import { catalogue } from "./catalogue.js";

/** In the order that they are offered in. */
export const KINDS = {
  reliability: "Reliability of a beam or girder",
  durability: "Durability of the cover",
  chloride_fit: "Chloride profile fit",
  correlation_fit: "Spatial correlation fit",
  traffic_load: "Traffic load",
  capacity: "Present capacity",
  bond: "Cracking and bond",
  fuzzy: "Fuzzy service life",
  seismic: "Seismic risk",
  ida: "Incremental dynamic analysis",
  sensitivity: "Sensitivity",
  sweep: "Parameter sweep",
};

export const FILE_TYPES = {
  chloride_profiles: "Chloride profiles",
  survey: "Survey",
  traffic: "Weighed traffic",
  ground_motion: "Ground motion",
  hazard_curve: "Hazard curve",
  ida_table: "IDA table",
  nbi: "National Bridge Inventory",
};

/** Beside the words that the service shares with its reports. */
const SPELT = {
  sd: "Standard deviation",
  error_sd: "Measuring error, SD",
  error_cov: "Measuring error, CoV",
  built_year: "Year built",
  rebuilt_year: "Year rebuilt",
  min: "Minimum",
  max: "Maximum",
  k: "k",
  r: "r",
  x: "x",
  y: "y",
  pga: "PGA",
  id: "ID",
  external_id: "External ID",
  aci_209: "ACI 209",
  cron: "Cron expression",
  fib_chloride: "fib chloride",
  fib_carbonation: "fib carbonation",
  gumbel: "Gumbel (maxima)",
  gumbel_min: "Gumbel (minima)",
  liu_weyers: "Liu & Weyers",
  monte_carlo: "Monte Carlo",
  thoft_christensen: "Thoft-Christensen",
  vu_stewart: "Vu & Stewart",
  water_cement: "From water/cement ratio",
  alpha_levels: "α-levels",
};

/** A table's own entry: a name from a user's JSON may be "constructor". */
export function entry(table, name) {
  return Object.hasOwn(table ?? {}, name) ? table[name] : undefined;
}

export function inWords(name) {
  const text = entry(catalogue.words, name) ?? String(name).replaceAll("_", " ");
  return entry(SPELT, name) ?? text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
}

export const kindName = (kind) => entry(KINDS, kind) ?? inWords(kind);

export const fileTypeName = (type) => entry(FILE_TYPES, type) ?? inWords(type);

/** As in {words: "Cover", unit: "mm"}. The unit is the longest known ending. */
export function wordsAndUnit(name) {
  const [ending] = Object.keys(catalogue.units)
    .filter((end) => name.endsWith(end))
    .sort((a, b) => b.length - a.length);
  if (!ending) return { words: inWords(name), unit: "" };
  return { words: inWords(name.slice(0, -ending.length)), unit: catalogue.units[ending] };
}

export function fieldLabel(name) {
  const { words, unit } = wordsAndUnit(name);
  return unit ? `${words} (${unit})` : words;
}

/** As in "Member › Bars › 1 › Cover (mm)". */
export function placeName(steps) {
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) + 1 : fieldLabel(step))).join(" › ");
}

export function nameOf(item) {
  return String(item?.name || "Unnamed");
}
