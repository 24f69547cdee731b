// What a designer has chosen, and its forms as a link and as a command.

/** @import {Edit} from "./edits.js" */
/**
 * @typedef {Record<string, any>} Recipe In the JSON form that the server prints.
 * @typedef {{seed: string, preset: string, overrides: Recipe, edits: Edit[]}} Design
 * @typedef {{x: number, z: number, distance: number, yaw: number, pitch: number}} Pose
 * @typedef {{design: Design, overlays: string[], pose?: Pose, omitted?: string[]}} Link
 * @typedef {"new" | "same" | "by time"} Step Whether an edit is a step of its own to undo, a part
 *   of the step before, or a part of it only if it follows at once.
 */

// The fields that can outgrow a link or a command, in the order in which a link gives them up.
/** @type {Record<string, string>} */
export const BULKY_FIELDS = { height_image: "height image", shapes: "shapes", edits: "edits" };
const MOST_LINK_LENGTH = 32_000;
const MOST_COMMAND_LENGTH = 8000;

/** @type {(value: unknown) => value is Recipe} */
const isSection = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * Lays overrides over a recipe as the server does: sections merge, and lists are replaced.
 * @param {Recipe} base
 * @param {Recipe} overrides
 * @returns {Recipe}
 */
export function merge(base, overrides) {
  const merged = Object.entries(overrides).map(([key, value]) => [
    key,
    isSection(value) && isSection(base[key]) ? merge(base[key], value) : value,
  ]);
  return structuredClone({ ...base, ...Object.fromEntries(merged) });
}

/**
 * @param {unknown} a
 * @param {unknown} b
 * @returns {boolean} Whether they are equal, counting an empty list as no list.
 */
export function same(a, b) {
  return JSON.stringify(a ?? []) === JSON.stringify(b ?? []);
}

/**
 * The least overrides that turn `base` into `recipe`.
 * @param {Recipe} base
 * @param {Recipe} recipe
 * @returns {Recipe}
 */
export function difference(base, recipe) {
  /** @type {Recipe} */
  const overrides = {};
  for (const key of Object.keys({ ...base, ...recipe })) {
    if (key === "clear" || same(base[key], recipe[key])) continue;
    if (isSection(recipe[key]) && isSection(base[key])) {
      const inner = difference(base[key], recipe[key]);
      if (Object.keys(inner).length > 0) overrides[key] = inner;
    } else {
      overrides[key] = structuredClone(recipe[key] ?? []);
    }
  }
  return overrides;
}

/**
 * @param {Design} design
 * @returns {Recipe} Its overrides with its edits among them, as requests and links carry them.
 */
export function documentOf({ overrides, edits }) {
  return edits.length > 0 ? { ...overrides, edits } : overrides;
}

/**
 * @param {Recipe} document
 * @returns {Pick<Design, "overrides" | "edits">}
 */
export function splitDocument({ edits, ...overrides }) {
  return { overrides, edits: Array.isArray(edits) ? edits.filter(isSection) : [] };
}

/** @returns {string} */
export function randomSeed() {
  return String(Math.floor(Math.random() * 1e6));
}

/**
 * @param {Recipe} overrides
 * @returns {{kept: Recipe, omitted: string[]}} What fits in a link, and the fields that do not.
 */
export function fitToLink(overrides) {
  const kept = { ...overrides };
  const omitted = [];
  for (const key of Object.keys(BULKY_FIELDS)) {
    if (key in kept && encodeURIComponent(JSON.stringify(kept)).length > MOST_LINK_LENGTH) {
      delete kept[key];
      omitted.push(key);
    }
  }
  return { kept, omitted };
}

/**
 * @param {Link} link
 * @returns {string} A URL fragment, which browsers keep out of requests and so out of logs.
 */
export function writeLink({ design, overlays, pose }) {
  const fields = new URLSearchParams({ seed: design.seed, preset: design.preset });
  const { kept, omitted } = fitToLink(documentOf(design));
  if (Object.keys(kept).length > 0) fields.set("recipe", JSON.stringify(kept));
  if (omitted.length > 0) fields.set("omitted", omitted.join("."));
  fields.set("show", overlays.join("."));
  if (pose) {
    const numbers = [pose.x, pose.z, pose.distance, pose.yaw, pose.pitch];
    fields.set("view", numbers.map((number) => Number(number.toFixed(2))).join("_"));
  }
  return `#${fields}`;
}

/**
 * Throws if the link's recipe is damaged.
 * @param {string} fragment
 * @returns {Link}
 */
export function readLink(fragment) {
  const fields = new URLSearchParams(fragment.slice(1));
  let overrides;
  try {
    overrides = JSON.parse(fields.get("recipe") ?? "{}");
  } catch {
    overrides = undefined;
  }
  if (!isSection(overrides))
    throw new Error("The recipe in this link is damaged. Was the link cut short?");
  const [x, z, distance, yaw, pitch] = (fields.get("view") ?? "").split("_").map(Number);
  const posed = Number.isFinite(x + z + distance + yaw + pitch) && distance > 0;
  return {
    design: {
      seed: fields.get("seed") ?? randomSeed(),
      preset: fields.get("preset") ?? "island",
      ...splitDocument(overrides),
    },
    overlays: (fields.get("show") ?? "objects.outlines.spawns.fairness").split("."),
    omitted: Object.keys(BULKY_FIELDS).filter((key) => fields.get("omitted")?.includes(key)),
    pose: posed ? { x, z, distance, yaw, pitch } : undefined,
  };
}

/**
 * @param {Design} design
 * @param {Record<string, string>} region Flags that choose chunks.
 * @param {string} recipeFile Takes the place of shapes and a picture that are too long to paste.
 * @param {string} editFile
 * @returns {{command: string, needsFile: boolean}} For a POSIX shell.
 */
export function writeCommand({ seed, preset, overrides, edits }, region, recipeFile, editFile) {
  /** @type {(word: string) => string} */
  const quote = (word) => (/^[\w.,:=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  /** @type {(section: Recipe, prefix: string) => string[]} */
  const assignments = (section, prefix) =>
    Object.entries(section).flatMap(([key, value]) =>
      isSection(value)
        ? assignments(value, `${prefix}${key}.`)
        : ["--set", `${prefix}${key}=${JSON.stringify(value)}`],
    );
  const changes = assignments(overrides, "");
  const needsFile =
    Object.keys(BULKY_FIELDS).some((key) => key in overrides) &&
    changes.join(" ").length > MOST_COMMAND_LENGTH;
  const words = [
    "terrace",
    "generate",
    `--seed=${seed}`,
    `--preset=${preset}`,
    ...(needsFile ? ["--recipe", recipeFile] : changes),
    ...(edits.length > 0 ? ["--edits", editFile] : []),
    ...Object.entries(region).map(([flag, value]) => `--${flag}=${value}`),
  ];
  return { command: [...words, "--out", "map.glb"].map(quote).join(" "), needsFile };
}
