// An asset's inspections, and the form that adds one.

import { call } from "../api.js";
import { bodySchema } from "../catalogue.js";
import { h } from "../dom.js";
import { postingForm } from "../form/posting.js";
import { resolved } from "../form/variants.js";
import { refresh } from "../navigation.js";
import { mayWrite } from "../session.js";
import { pagedTable } from "../tables.js";
import { action, badge, buttons, card, dialog, drastic, warningList } from "../widgets.js";
import { inWords, wordsAndUnit } from "../words.js";

function observation({ type, ...fields }) {
  const part = ([key, value]) => {
    const { words, unit } = wordsAndUnit(key);
    return `${words} ${typeof value === "boolean" ? (value ? "yes" : "no") : value} ${unit}`.trim();
  };
  const parts = Object.entries(fields)
    .filter(([, value]) => value != null)
    .map(part);
  return h("div", {}, h("strong", {}, inWords(type)), parts.length > 0 && `: ${parts.join("; ")}`);
}

function inspectionSchema() {
  const schema = resolved(bodySchema("/v1/assets/{asset_id}/inspections"));
  const description = "Each reading, with its measuring error, or what was seen.";
  const observations = { ...schema.properties.observations, description };
  return { ...schema, properties: { ...schema.properties, observations } };
}

function adder(asset) {
  let box;
  const done = ({ warnings }) => {
    box.close();
    if (!warnings.length) return refresh();
    dialog("The inspection is saved", warningList(warnings)).addEventListener("close", refresh);
  };
  const options = { path: asset.links.inspections, label: "Inspection", button: "Save the inspection", done };
  // Made once, so that closing the dialog by mistake loses nothing.
  const form = postingForm(inspectionSchema(), { observations: [null], assess: true }, options);
  return action("Add an inspection", () => (box = dialog("Add an inspection", form)));
}

export async function inspectionsCard(asset, signal) {
  const remove = (item) => {
    const work = () => call("DELETE", `${asset.links.inspections}/${item.id}`).then(refresh);
    const more = { class: "quiet danger", "aria-label": `Delete the inspection of ${item.date}` };
    return drastic("Delete", `Delete the inspection of ${item.date} for good?`, work, more);
  };
  const columns = [
    [
      "Date",
      (item) => [
        h("time", {}, item.date),
        !item.used && h("div", {}, badge("warning", "Not used in the forecast")),
      ],
    ],
    ["Observations", (item) => item.observations.map(observation)],
    ["Inspector", (item) => item.inspector],
    ["Notes", (item) => item.notes],
    ...(mayWrite() ? [["Action", remove]] : []),
  ];
  const empty = "None yet. What you measure or see on site updates the forecast.";
  const list = await pagedTable({ label: "Inspections", columns, path: asset.links.inspections, empty, signal });
  return card("Inspections", list.element, buttons(mayWrite() && adder(asset)));
}
