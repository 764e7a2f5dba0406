// Uploading a file, and what the service made of it.

import { call, withQuery } from "./api.js";
import { catalogue } from "./catalogue.js";
import { announce, fill, h } from "./dom.js";
import { described } from "./described.js";
import { disclosure, labelled, select, submitting, warningList } from "./widgets.js";
import { FILE_TYPES, fieldLabel, fileTypeName } from "./words.js";

const ABOUT = {
  chloride_profiles:
    "A table of depths and chloride contents, as text or .xlsx: a row for each slice, or for each core.",
  survey: "Values at positions, or a grid of values, as text or .xlsx. A bare grid needs its spacings.",
  traffic: "A row for each vehicle with its axle loads and spacings, as text or .xlsx; or a MON file.",
  ground_motion: "PEER AT2, ASA 2.0, ESM ASCII, or columns of time and acceleration.",
  hazard_curve: "A table of intensities and rates, an OpenQuake CSV or a USGS JSON file.",
  ida_table: "A row for each run, or a column of demands for each record.",
  nbi: "The FHWA’s delimited inventory file.",
};
const OPTION_HELP = {
  encoding: "Such as cp1250.",
  delimiter: "comma, semicolon, tab, bar or space.",
  decimal: "point or comma.",
  sheet: "Its name in the workbook.",
  depths: "Each heading’s depth, as in A:5,B:10-20.",
  x_spacing_m: "Between a grid’s columns.",
  y_spacing_m: "Between a grid’s rows.",
  channel: "By name, or by number from 1.",
  layout: "rows or channels.",
  date_order: "dmy, mdy or ymd.",
  investigation_years: "The period that the probabilities are for.",
};

/** `onlyType` leaves no choice of type. */
export function uploadForm(uploaded, onlyType = null) {
  const types = onlyType
    ? [onlyType]
    : [...new Set([...Object.keys(FILE_TYPES), ...Object.keys(catalogue.file_options)])];
  const type = select(
    types.map((name) => [name, fileTypeName(name)]),
    types[0],
    { onchange: () => drawOptions() },
  );
  const [file, about, grid] = [h("input", { type: "file", required: true }), h("span"), h("div", { class: "grid" })];
  const hint = "Needed only where the file does not say. A column is named by its heading, and a unit as in mm or kN.";
  const options = disclosure("Options", h("p", { class: "help" }, hint), grid);
  const inputs = () => [...grid.querySelectorAll("input")];

  function drawOptions() {
    fill(about, ABOUT[type.value]);
    const option = (name) => labelled(fieldLabel(name), h("input", { name, autocomplete: "off" }), OPTION_HELP[name]);
    fill(grid, catalogue.file_options[type.value].map(option));
  }

  async function upload() {
    const [chosen] = file.files;
    const given = Object.fromEntries(inputs().map((input) => [input.name, input.value.trim()]));
    announce("Uploading.");
    try {
      const path = withQuery("/v1/files", { type: type.value, name: chosen.name, ...given });
      await uploaded(await call("POST", path, { body: chosen }));
    } catch (error) {
      // A refusal names the option that would settle it.
      const isNamed = (input) => new RegExp(`\`${input.name}\\b|\\b${input.name}=`).test(error.message);
      for (const input of inputs()) input.ariaInvalid = isNamed(input) ? "true" : null;
      options.open ||= inputs().some(isNamed);
      inputs().find(isNamed)?.focus();
      throw error;
    }
  }

  drawOptions();
  return submitting("Upload", upload, labelled("Type of file", type, about), labelled("File", file), options);
}

export function fileFindings(file) {
  return [warningList(file.warnings), disclosure("What was read", described(file.summary))];
}
