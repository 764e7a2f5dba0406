// A JSON document, edited in a form made from its schema or as text.

import { fill, h } from "../dom.js";
import { action, checkbox, labelled, saveAs } from "../widgets.js";
import { field } from "./field.js";
import { focusAt, markFindings } from "./findings.js";
import { parsed, written } from "./json_text.js";
import { Place } from "./place.js";

/** `label` names the whole. */
export function documentEditor(schema, value, { label, changed = () => {}, level = 2 }) {
  const holder = { value };
  const form = { changed, fuzzyEverywhere: false };
  const view = h("div");
  const text = h("textarea", { class: "code whole", rows: 28, spellcheck: "false", oninput: changed });
  let [asJson, findings] = [false, []];

  /** The document. It throws while the text is no JSON. */
  function current() {
    try {
      if (asJson) holder.value = parsed(text.value);
    } catch (error) {
      throw new Error(`This is not valid JSON. ${error.message}.`);
    }
    return holder.value;
  }

  function show(json) {
    const shown = current();
    asJson = json;
    [formTab.ariaPressed, jsonTab.ariaPressed] = [String(!json), String(json)];
    if (json) text.value = written(shown ?? {});
    const place = new Place(form, holder, "value", "");
    fill(view, json ? labelled(`${label} as JSON`, text) : field(place, schema, { label, required: true, level }));
    fuzzy.hidden = json || !["reliability", "durability"].includes((shown?.base ?? shown)?.kind);
    markFindings(view, findings);
  }

  const [formTab, jsonTab] = [action("Form", () => show(false)), action("JSON", () => show(true))];
  const fuzzy = checkbox("Offer a fuzzy number for every value", false, (checked) => {
    form.fuzzyEverywhere = checked;
    show(false);
  });
  const tabs = h(
    "div",
    { class: "tabs", role: "group", "aria-label": `Edit ${label.toLowerCase()} as` },
    formTab,
    jsonTab,
  );
  const download = action("Download", () => saveAs(`${label.toLowerCase()}.json`, written(current())), {
    class: "quiet",
  });
  show(false);
  return {
    element: h("div", { class: "editor" }, h("div", { class: "buttons" }, tabs, fuzzy, download), view),
    current,
    mark(latest) {
      findings = latest;
      markFindings(view, findings);
    },
    reveal: (pointer) => focusAt(view, pointer),
  };
}
