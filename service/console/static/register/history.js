// How an asset's forecast has changed: its latest curves on one plot, and every assessment in a table.

import { get } from "../api.js";
import { chart } from "../chart.js";
import { limitStateName, seriesOf } from "../curves.js";
import { h } from "../dom.js";
import { MISSING, counted, moment } from "../numerals.js";
import { statusBadge } from "../status.js";
import { pagedTable } from "../tables.js";
import { card, link, muted, prose } from "../widgets.js";
import { cautions, endOfLife, presentBeta, reportAddress, standing } from "./forecast.js";

const PLOTTED = 4;

const basis = (item) => `version ${item.asset_version}, ${counted(item.inspection_ids.length, "inspection")}`;

function outcome(item) {
  if (item.forecast)
    return [standing(item.forecast), cautions({ ...item.forecast, stale: false, latest_assessment: null })];
  return [statusBadge(item), item.error && h("p", { class: "help" }, prose(item.error.detail))];
}

const COLUMNS = [
  [
    "Assessed",
    (item) =>
      item.analysis_id
        ? link(moment(item.created_at), reportAddress(item.analysis_id, item.forecast))
        : moment(item.created_at),
  ],
  ["From", basis],
  ["Standing then", outcome],
  ["Below target in", ({ forecast }) => (forecast ? endOfLife(forecast) : MISSING)],
  ["β then", ({ forecast }) => (forecast ? presentBeta(forecast) : MISSING)],
];

function thisYear() {
  const now = new Date();
  const [start, end] = [0, 1].map((ahead) => Date.UTC(now.getUTCFullYear() + ahead, 0));
  return now.getUTCFullYear() + (now - start) / (end - start);
}

async function curves(assessments, forecast, signal) {
  const { limit_state: state, target_beta: target, analysis_id: present, survived_until_year: seen } = forecast;
  const alike = assessments.filter((item) => item.analysis_id && item.forecast?.limit_state === state);
  const one = async (item) => {
    const result = await get(`/v1/analyses/${item.analysis_id}/result`, signal);
    const label = `${item.analysis_id === present ? "Latest" : moment(item.created_at)}: ${basis(item)}`;
    const curve = result.limit_states?.[state];
    return (
      curve &&
      seriesOf(
        label,
        curve,
        result.years.map((year) => item.forecast.start_year + year),
        "beta",
      )
    );
  };
  const series = (await Promise.all(alike.slice(0, PLOTTED).map(one))).filter(Boolean);
  if (!series.length) return null;
  const levels = target == null ? [] : [{ at: target, label: `Target β = ${target}, cumulative` }];
  const since = seen == null ? "" : ` The latest counts from ${Math.floor(seen)}, when it was seen to survive.`;
  return [
    muted(`${limitStateName(state)}. β is of this having happened by each year since construction.${since}`),
    chart({
      series,
      levels,
      marks: [{ at: thisYear(), label: "Today" }],
      xLabel: "Year",
      yLabel: "Reliability index β",
    }),
  ];
}

export async function historyCard(asset, signal) {
  const empty = "It has not been assessed yet.";
  const list = await pagedTable({
    label: "Assessments",
    columns: COLUMNS,
    path: asset.links.assessments,
    empty,
    signal,
  });
  return card("Forecast history", await curves(list.items(), asset.forecast, signal), list.element);
}
