// The assets, the most urgent first.

import { poll, withQuery } from "../api.js";
import { limitStateName } from "../curves.js";
import { fill, h } from "../dom.js";
import { filteredTable } from "../filters.js";
import { MISSING } from "../numerals.js";
import { mayWrite } from "../session.js";
import { action, buttons, card, link, linkButton, muted, page, select } from "../widgets.js";
import { nameOf } from "../words.js";
import { STANDINGS, cautions, endOfLife, presentBeta, remainingLife, standing } from "./forecast.js";
import { newAsset } from "./saving.js";

const COLUMNS = [
  ["Rank", (asset) => String(asset.rank)],
  [
    "Asset",
    (asset) => [
      link(nameOf(asset), `#/assets/${asset.id}`, { "data-key": asset.id }),
      h("p", { class: "help" }, asset.external_id),
    ],
  ],
  ["Standing", ({ forecast }) => [standing(forecast), cautions(forecast)]],
  ["Limit state", ({ forecast }) => (forecast.limit_state ? limitStateName(forecast.limit_state) : MISSING)],
  ["Below target in", ({ forecast }) => endOfLife(forecast)],
  ["Life left", ({ forecast }) => remainingLife(forecast)],
  ["β today", ({ forecast }) => presentBeta(forecast)],
];

function filters() {
  const [any, text] = [["", "Any"], () => h("input", { autocomplete: "off" })];
  return [
    [
      "sort",
      "Rank by",
      select([
        ["remaining_life", "Life left"],
        ["beta", "β today"],
      ]),
    ],
    ["search", "Name or ID", text()],
    ["tag", "Tag", text()],
    ["status", "Standing", select([any, ...Object.entries(STANDINGS).map(([status, [, name]]) => [status, name])])],
    ["screening", "Inputs", select([any, ["false", "The asset’s own"], ["true", "Assumed (screening)"]])],
    ["within_years", "Years left under", text()],
    ["max_beta", "β today under", text()],
  ];
}

export async function portfolioPage({ query, signal }) {
  const exports = buttons();
  const download = (text, ending, given) =>
    linkButton(text, withQuery(`/v1/portfolio.${ending}`, given), { download: `portfolio.${ending}` });
  const applied = (given) =>
    fill(exports, given && [download("Download CSV", "csv", given), download("Download GeoJSON", "geojson", given)]);
  const empty = "No assets to show. Make one from any request with “Make an asset”, or import an inventory.";
  const options = { label: "Portfolio", columns: COLUMNS, path: "/v1/portfolio", empty, applied, signal };
  const list = await filteredTable(filters(), query, options);
  poll(signal, async () => {
    if (list.items().some(({ forecast }) => forecast.latest_assessment === "running")) await list.reload();
  });
  const actions = mayWrite() && [
    linkButton("Import an inventory", "#/import"),
    action("New asset", () => newAsset(), { class: "primary" }),
  ];
  const caveat =
    "Each asset is held to its own limit state and target, and the start of corrosion is far " +
    "less grave than failure. β counts from construction, or from the inspection that last saw " +
    "the asset survive. Intervals cover sampling error alone.";
  return page("Portfolio", { actions }, card(null, list.element, muted(caveat), exports));
}
