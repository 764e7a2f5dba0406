// An asset's forecast in short. A number is given only where its status says that it can be relied on.

import { withQuery } from "../api.js";
import { betaText } from "../curves.js";
import { h } from "../dom.js";
import { MISSING, counted, fixed } from "../numerals.js";
import { badge } from "../widgets.js";
import { inWords } from "../words.js";

/** Each status's tone and name. Only those that are known to be above the target are "good". */
export const STANDINGS = {
  below_target: ["error", "Below target"],
  near_target: ["warning", "Near target"],
  above_target: ["good", "Above target"],
  above_target_to_horizon: ["good", "Above target to the horizon"],
  past_horizon: ["warning", "Older than its horizon"],
  too_few_samples: ["warning", "Too few samples"],
  unexplained_evidence: ["error", "Evidence not explained"],
  no_target: ["plain", "No target"],
  no_curve: ["plain", "No reliability curve"],
  not_assessed: ["plain", "Not assessed"],
};
const DATED = ["below_target", "near_target", "above_target"];

const aside = (text) => h("p", { class: "help" }, text);

export function standing({ status }) {
  return badge(...(STANDINGS[status] ?? ["plain", inWords(status)]));
}

export function cautions({ screening, stale, latest_assessment: latest, warnings }) {
  return [
    screening && badge("warning", "Screening on assumed inputs"),
    stale && badge("warning", "Out of date"),
    latest === "running" && badge("info", "Being assessed"),
    latest === "failed" && badge("error", "Last assessment failed"),
    warnings.length > 0 && badge("warning", counted(warnings.length, "warning")),
  ];
}

/** The calendar year in which the target is missed. */
export function endOfLife(forecast) {
  const { status, end_of_life_year: end, end_of_life_earliest_year: early, end_of_life_latest_year: late } = forecast;
  if (status === "above_target_to_horizon") return `Not by ${Math.floor(forecast.horizon_year)}`;
  if (status === "below_target" && end == null) return `${Math.floor(late)} or earlier`;
  if (!DATED.includes(status) || end == null) return MISSING;
  if (end <= forecast.start_year) return "From the start";
  const [first, last] = [Math.floor(early ?? end), late == null ? "past the horizon" : Math.floor(late)];
  return [String(Math.floor(end)), first !== last && aside(`95 %: ${first} to ${last}`)];
}

export function remainingLife({ status, remaining_life_years: years, remaining_life_at_least_years: least }) {
  if (status === "above_target_to_horizon" && least != null) return `Over ${counted(Math.floor(least), "year")}`;
  if (status === "below_target") return "None";
  return DATED.includes(status) && years != null ? `${fixed(years, 1, 0)} years` : MISSING;
}

export function presentBeta(forecast) {
  const { beta, pf, beta_lower: lower, beta_upper: upper, target_beta: target, survived_until_year: seen } = forecast;
  const text = beta == null && pf == null ? MISSING : betaText({ beta, pf, lower, upper }, target);
  return [
    text,
    target != null && aside(`target ${String(target).replace("-", "−")}`),
    seen != null && aside(`counted from ${Math.floor(seen)}`),
  ];
}

/** The page of the analysis behind a forecast, with what its report needs to know of the asset. */
export function reportAddress(analysisId, forecast) {
  const query = { built_year: forecast?.start_year, screening: forecast?.screening || null };
  return withQuery(`#/analyses/${analysisId}`, query);
}
