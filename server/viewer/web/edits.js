// Edits as a player would make them: the tools, and the lists that they add to.

/** @import {Tool} from "./shapes.js" */
/** @typedef {Record<string, any>} Edit As in a file of edits. */

// prettier-ignore
/** @type {Record<string, Tool>} */
export const EDIT_TOOLS = {
  raise: { hint: "Lifts the ground by a level", kind: "disc", radius: 2, effects: { raise: 1 }, edits: "shape" },
  lower: { hint: "Digs a level deeper", kind: "disc", radius: 1, effects: { raise: -1 }, edits: "shape" },
  flatten: { hint: "Brings the ground to the level where you start", kind: "disc", radius: 4, effects: {}, edits: "level" },
  fell: { hint: "Removes the object that you click, or all within an outline", kind: "disc", radius: 1, effects: { clear_objects: true }, edits: "objects" },
};

/**
 * @param {Edit[]} edits
 * @param {Edit} edit Without an id.
 * @returns {Edit[]} A longer list, in which the new edit applies last.
 */
export function withEdit(edits, edit) {
  const ids = edits.map(({ id }) => BigInt(/^\d+$/.test(id) ? id : 0));
  const id = ids.reduce((most, each) => (each > most ? each : most), 0n) + 1n;
  return [...edits, { id: id <= Number.MAX_SAFE_INTEGER ? Number(id) : String(id), ...edit }];
}

/**
 * @param {Edit[]} one
 * @param {Edit[]} other
 * @returns {Edit[]} Those that only one of the two lists has.
 */
export function differingEdits(one, other) {
  const [first, second] = [new Set(one), new Set(other)];
  return [...one.filter((edit) => !second.has(edit)), ...other.filter((edit) => !first.has(edit))];
}

/**
 * Throws if reading it here would round an id.
 * @param {string} text
 * @returns {{edits: Edit[]} | undefined} Nothing unless it is a file of edits in strict JSON.
 */
export function readEditFile(text) {
  let file;
  try {
    file = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (!Array.isArray(file?.edits)) return undefined;
  for (const edit of file.edits) {
    if ([edit?.id, edit?.remove?.id].some((id) => typeof id === "number" && id >= 2 ** 53)) {
      throw new Error("This file has an id of over 15 digits; put such ids in quotes.");
    }
  }
  return file;
}

/**
 * @param {string} mapId
 * @param {Edit[]} edits
 * @returns {string} A file with an edit to a line.
 */
export function writeEditFile(mapId, edits) {
  const lines = edits.map((edit) => `\n    ${JSON.stringify(edit)}`).join(",");
  return `{\n  "version": 1,\n  "map_id": "${mapId}",\n  "edits": [${lines}\n  ]\n}\n`;
}
