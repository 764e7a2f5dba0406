// One asset: its forecast today, its inspections and its history.

import { call, get, poll, withQuery } from "../api.js";
import { limitStateName } from "../curves.js";
import { described } from "../described.js";
import { announce, h } from "../dom.js";
import { newDraft } from "../drafts.js";
import { go, refresh } from "../navigation.js";
import { MISSING } from "../numerals.js";
import { mayWrite } from "../session.js";
import { action, buttons, card, drastic, facts, link, linkButton, notice, page } from "../widgets.js";
import { inWords, kindName, nameOf } from "../words.js";
import { cautions, endOfLife, presentBeta, remainingLife, reportAddress, standing } from "./forecast.js";
import { historyCard } from "./history.js";
import { inspectionsCard } from "./inspections.js";
import { assetForEditing } from "./saving.js";

const PEAK_ONLY = "fuzzy_peak_only";

function forecastCard(forecast) {
  const figure = (term, content) => h("div", {}, h("dt", {}, term), h("dd", {}, content));
  const figures = h(
    "dl",
    { class: "figures" },
    figure("Below target in", endOfLife(forecast)),
    figure("Life left", remainingLife(forecast)),
    figure("β today", presentBeta(forecast)),
    figure("Limit state", forecast.limit_state ? limitStateName(forecast.limit_state) : MISSING),
  );
  const warnings = forecast.warnings
    .filter((code) => code !== PEAK_ONLY)
    .map(inWords)
    .join("; ");
  return card(
    null,
    h("p", { class: "above" }, standing(forecast), cautions(forecast)),
    h("p", { class: "answer" }, forecast.remark),
    forecast.status !== "not_assessed" && figures,
    forecast.screening &&
      notice(
        "warning",
        "These inputs are assumed, not measured on this structure. Use the forecast to choose what " +
          "to inspect, not what to repair.",
      ),
    forecast.warnings.includes(PEAK_ONLY) &&
      notice("warning", "This is for the peak of the fuzzy inputs; life may be shorter. The report has the range."),
    forecast.stale && notice("warning", "The inputs or the inspections have changed since this forecast was made."),
    warnings && notice("warning", `The report has warnings: ${warnings}.`),
    buttons(forecast.analysis_id && linkButton("Read the report", reportAddress(forecast.analysis_id, forecast))),
  );
}

function detailsCard(asset) {
  const tag = (name, at) => [at > 0 && ", ", link(name, withQuery("#/portfolio", { tag: name }))];
  const pairs = [
    ["Built", String(asset.built_year)],
    asset.rebuilt_year && ["Rebuilt", String(asset.rebuilt_year)],
    asset.location && ["Position", `${asset.location.latitude_deg}°, ${asset.location.longitude_deg}°`],
    asset.tags.length > 0 && ["Tags", asset.tags.map(tag)],
    ["Assessed for", kindName(asset.assessment.kind)],
    ["Version", String(asset.version)],
    Object.keys(asset.attributes).length > 0 && ["Attributes", described(asset.attributes)],
  ];
  return card(
    "Details",
    facts(pairs),
    buttons(mayWrite() && linkButton("Assess it on a schedule", `#/schedules?asset=${asset.id}`)),
  );
}

export async function assetPage({ id, signal }) {
  const asset = await get(`/v1/assets/${id}`, signal);
  if (asset.forecast.latest_assessment === "running") {
    poll(signal, async () => {
      const { forecast } = await get(asset.links.self, signal);
      // Drawing the page again would close a form that is being filled in.
      if (forecast.latest_assessment === "running" || document.querySelector("dialog")) return false;
      announce(`The assessment has ended. ${forecast.remark}`);
      refresh();
      return true;
    });
  }
  const edit = async () => {
    const { content, ...more } = await assetForEditing(id);
    go(newDraft(content, more));
  };
  const remove = () => call("DELETE", asset.links.self).then(() => go("#/portfolio"));
  const actions = [
    mayWrite() && action("Assess now", () => call("POST", asset.links.assessments).then(refresh), { class: "primary" }),
    action(mayWrite() ? "Edit" : "See the inputs", edit),
    mayWrite() && drastic("Delete", "Delete this asset, its inspections and its history for good?", remove),
  ];
  const cards = await Promise.all([historyCard(asset, signal), inspectionsCard(asset, signal)]);
  return page(
    nameOf(asset),
    { above: `Asset ${asset.external_id}`, actions },
    forecastCard(asset.forecast),
    cards,
    detailsCard(asset),
  );
}
