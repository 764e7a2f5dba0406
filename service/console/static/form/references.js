// Controls that choose something which the service holds: a preset, an uploaded file or an analysis.

import { get, withQuery } from "../api.js";
import { catalogue } from "../catalogue.js";
import { fill, h } from "../dom.js";
import { moment } from "../numerals.js";
import { isObject } from "../pointers.js";
import { mayWrite } from "../session.js";
import { fileFindings, uploadForm } from "../uploads.js";
import { action, dialog, failure } from "../widgets.js";
import { entry, fieldLabel, nameOf } from "../words.js";
import { chooser } from "./controls.js";

/** The type of file that each field takes. The others take a survey. */
const FILE_TYPE_OF = {
  profiles: "chloride_profiles",
  vehicles: "traffic",
  records: "ground_motion",
  hazard: "hazard_curve",
  ida: "ida_table",
};

function preset(place, _, attributes) {
  const field = place.parent.name;
  const offered = catalogue.presets.filter((item) => entry(item.values, field) !== undefined);
  const about = h("p", { class: "help wide" });
  const describe = () => {
    const chosen = offered.find((item) => item.name === place.value);
    const value = chosen?.values[field];
    const parts = isObject(value) ? Object.entries(value).map(([key, part]) => `${fieldLabel(key)}: ${part}`) : [value];
    fill(about, chosen && `${parts.join(", ")}. ${chosen.description} Source: ${chosen.source}.`);
  };
  describe();
  return [
    chooser(
      place,
      offered.map((item) => [item.name, item.name]),
      attributes,
      describe,
    ),
    about,
  ];
}

/** A choice among the newest of a list. `load` fetches it again. */
function listed(place, path, attributes, then) {
  const element = h("span", { class: "fetched" }, chooser(place, [], attributes));
  const load = async () => {
    const { items } = await get(path);
    const hadFocus = element.contains(document.activeElement);
    const offered = items.map((item) => [item.id, `${nameOf(item)} (${moment(item.created_at)})`]);
    fill(element, chooser(place, offered, attributes, then));
    if (hadFocus) element.firstChild.focus();
  };
  load().catch((error) => element.append(failure(error)));
  return { element, load };
}

export function fileChooser(place, type, attributes) {
  const findings = h("div", { class: "wide" });
  const files = listed(place, withQuery("/v1/files", { type, limit: 200 }), attributes, () => fill(findings));
  const upload = () => {
    const chosen = async (uploaded) => {
      place.set(uploaded.id);
      await files.load();
      fill(findings, fileFindings(uploaded));
      box.close();
    };
    const box = dialog("Upload a file", uploadForm(chosen, type));
  };
  return [files.element, mayWrite() && action("Upload…", upload), findings];
}

function file(place, _, attributes) {
  return fileChooser(place, entry(FILE_TYPE_OF, place.parent.name) ?? "survey", attributes);
}

function analysis(place, _, attributes) {
  return listed(place, "/v1/analyses?kind=ida&status=succeeded&limit=200", attributes).element;
}

/** By the name of the field. */
export const REFERENCES = { preset, file, analysis };
