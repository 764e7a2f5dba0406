// Making assets of the concrete bridges in a National Bridge Inventory file.

import { call, get } from "../api.js";
import { described } from "../described.js";
import { fill, h } from "../dom.js";
import { editedDrafts, requestOf } from "../drafts.js";
import { Place } from "../form/place.js";
import { fileChooser } from "../form/references.js";
import { counted } from "../numerals.js";
import { mayWrite } from "../session.js";
import { table } from "../tables.js";
import {
  buttons,
  card,
  disclosure,
  facts,
  labelled,
  linkButton,
  notice,
  page,
  prose,
  select,
  submitting,
  warningList,
} from "../widgets.js";
import { inWords, nameOf } from "../words.js";

function outcomeCard({ created, updated, unchanged, assessments_kept: kept, skipped, warnings }) {
  const columns = [
    ["Left out because", (item) => prose(item.detail)],
    ["Count", (item) => item.count.toLocaleString("en")],
    ["For example", (item) => item.examples.join(", ")],
  ];
  const bridges = (count) => counted(count, "bridge");
  return card(
    "Imported",
    facts([
      ["Added", bridges(created)],
      ["Updated", bridges(updated)],
      ["Unchanged", bridges(unchanged)],
      kept > 0 && ["Kept their own inputs", bridges(kept)],
    ]),
    warningList(warnings),
    skipped.length > 0 && table("Left out", columns, skipped),
    h("p", {}, "Importing assesses nothing. To do that, make a schedule for the tag “nbi” and run it."),
    buttons(
      linkButton("Schedule their assessment", "#/schedules?tag=nbi", { class: "button primary" }),
      linkButton("See them in the portfolio", "#/portfolio?tag=nbi"),
    ),
  );
}

function aboutTemplate({ description, assumptions, assessment }) {
  return [
    description && h("p", {}, prose(description)),
    assumptions &&
      h(
        "ul",
        {},
        assumptions.map((item) => h("li", {}, prose(item))),
      ),
    disclosure("All its inputs", described(assessment)),
  ];
}

export async function importPage({ query, signal }) {
  if (!mayWrite()) return page("Import an inventory", {}, notice("info", "Your key is read-only, and cannot import."));
  const shipped = (await get("/v1/screening-templates", signal)).items;
  const own = editedDrafts()
    .map(requestOf)
    .filter((request) => request?.kind === "durability");
  const templates = [
    ...shipped.map((item) => ({ ...item, text: inWords(item.name), body: { template: item.name } })),
    ...own.map((assessment) => ({ assessment, text: `Draft: ${nameOf(assessment)}`, body: { assessment } })),
  ];
  const chosen = { file: query.file };
  const file = fileChooser(new Place({ changed() {} }, chosen, "file", "/file"), "nbi", {
    id: "inventory",
    required: true,
  });
  const [about, outcome, tags] = [h("div"), h("div", { tabindex: -1 }), h("input", { autocomplete: "off" })];
  const describe = () => fill(about, aboutTemplate(templates[template.value]));
  const template = select(
    templates.map(({ text }, at) => [at, text]),
    0,
    { onchange: describe },
  );
  describe();

  async function start() {
    const body = {
      ...chosen,
      ...templates[template.value].body,
      tags: tags.value
        .split(",")
        .map((tag) => tag.trim())
        .filter(Boolean),
    };
    fill(outcome, outcomeCard(await call("POST", "/v1/assets/import", { body }))).focus();
  }

  const form = submitting(
    "Import",
    start,
    h(
      "div",
      { class: "labelled" },
      h("label", { for: "inventory" }, "Inventory file"),
      h("div", { class: "controls" }, file),
    ),
    labelled(
      "Assumed inputs",
      template,
      "For your own, edit any durability example first: its draft is then offered here.",
    ),
    about,
    labelled("Further tags", tags, "Optional, with commas between them. Every bridge gets the tag “nbi”."),
  );
  const lead = "The concrete bridges of a National Bridge Inventory file become assets. Importing again updates them.";
  const caution =
    "The inventory holds no cover or reinforcement, so every forecast from it is a screening on assumed inputs.";
  return page("Import an inventory", { lead }, notice("warning", caution), card(null, form), outcome);
}
