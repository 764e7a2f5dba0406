// Making a draft of an asset, and storing it.

import { Refused, call, get } from "../api.js";
import { bodySchema } from "../catalogue.js";
import { changeDraft, newDraft } from "../drafts.js";
import { written } from "../form/json_text.js";
import { resolved } from "../form/variants.js";
import { go } from "../navigation.js";
import { entry } from "../words.js";

export const givesForecast = (request) => ["reliability", "durability"].includes(request?.kind);

// How the service names the analysis of a screening asset.
const SCREENING = "Screening on assumed inputs: ";

/** The request gives up its name, so that the asset's analyses bear the asset's. */
export function newAsset(request, more = {}) {
  const { name, ...assessment } = request ?? {};
  const note = ["An asset keeps this request, adds your inspections to it, and takes its place in the portfolio."];
  if (request?.initiation?.years === 0)
    note.push("Its year 0 is its construction. If this request starts from today’s state, every date will be wrong.");
  const isScreening = String(name).startsWith(SCREENING);
  const named = isScreening ? { name: name.slice(SCREENING.length), screening: true } : { name: name ?? undefined };
  const content = { ...named, tags: [], assessment: request && assessment, ...more };
  go(newDraft(content, { asset: {}, note, edited: true }));
}

/** A stored asset as a draft's content, and what the draft must know to replace that version and no later one. */
export async function assetForEditing(id) {
  const { properties } = resolved(bodySchema("/v1/assets"));
  const stored = await get(`/v1/assets/${id}`);
  const own = Object.entries(stored).filter(([key]) => entry(properties, key));
  // Not the ETag as it came, which a compressing proxy may have weakened.
  return { content: Object.fromEntries(own), asset: { id, tag: `"${stored.version}"` } };
}

async function replace(id, tag, body) {
  try {
    return await call("PUT", `/v1/assets/${id}`, { body, headers: { "If-Match": tag } });
  } catch (error) {
    if (error.status !== 412) throw error;
    const detail =
      "Nothing was saved. Open it from the portfolio, and make your change again there. This " +
      "draft stays on the start page.";
    throw new Refused(error.status, { title: "Someone has changed this asset since you opened it", detail });
  }
}

export async function saveAsset(draft, content, { assess }) {
  const { id, tag } = draft.asset;
  const body = written(content);
  const saved = await (id ? replace(id, tag, body) : call("POST", "/v1/assets", { body }));
  // Before assessing, so that if that is refused, a second try does not make a second asset.
  changeDraft(draft, { asset: { id: saved.id, tag: `"${saved.version}"` }, edited: false });
  if (assess) await call("POST", saved.links.assessments);
  go(`#/assets/${saved.id}`);
}
