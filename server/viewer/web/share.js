// Downloads and copies. Files come from the server, so they are those that the CLI writes.
import { callWith } from "./api.js";
import { BULKY_FIELDS, documentOf, fitToLink, writeCommand } from "./design.js";
import { byId, element } from "./dom.js";
import { writeEditFile } from "./edits.js";
import { tell } from "./notice.js";

/** @import {Design} from "./design.js" */

/**
 * @param {string} text
 * @param {string} what
 * @param {string} advice
 */
async function copy(text, what, advice = "") {
  try {
    await navigator.clipboard.writeText(text);
    tell(`${what} copied${advice}`);
  } catch {
    // Browsers keep the clipboard from pages on plain HTTP, except on localhost.
    prompt(what + advice, text);
  }
}

/** @type {(design: Design, ending: string) => string} */
const fileName = ({ preset, seed }, ending) =>
  `${preset}-${seed.trim()}`.replace(/[^\p{L}\p{N}-]+/gu, "_").slice(0, 60) + ending;

/**
 * @param {Blob} blob
 * @param {string} name
 */
function save(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {() => {design: Design, region: Record<string, string>, link: string, mapId: string}} current
 * @param {(error: Error) => void} fail
 */
export function connectSharing(current, fail) {
  const files = {
    "save-recipe": ["recipe", ".recipe.json"],
    "save-glb": ["map.glb", ".glb"],
    "save-png": ["map.png", ".png"],
  };
  for (const [id, [route, ending]] of Object.entries(files)) {
    const button = byId(id, HTMLButtonElement);
    button.onclick = async () => {
      const { design, region } = current();
      button.disabled = true;
      try {
        const response = await callWith(route, design, route === "recipe" ? {} : region);
        save(await response.blob(), fileName(design, ending));
      } catch (error) {
        fail(/** @type {Error} */ (error));
      }
      button.disabled = false;
    };
  }
  byId("save-edits", HTMLElement).onclick = () => {
    const { design, mapId } = current();
    save(new Blob([writeEditFile(mapId, design.edits)]), fileName(design, ".edits.json"));
  };
  byId("copy-link", HTMLElement).onclick = () => {
    const { design, link } = current();
    const names = fitToLink(documentOf(design)).omitted.map((key) => BULKY_FIELDS[key]);
    if (names.length === 0) return copy(new URL(link, location.href).href, "Link");
    const what = design.edits.length > 0 ? "and the Edits, and send those files" : "and send that file";
    return tell(
      `No link was copied: the ${names.join(" and ")} would make it too long. Save the Recipe ${what} with the seed.`,
    );
  };
  byId("copy-command", HTMLElement).onclick = () => {
    const { design, region } = current();
    const file = fileName(design, files["save-recipe"][1]);
    const editFile = fileName(design, ".edits.json");
    const { command, needsFile } = writeCommand(design, region, file, editFile);
    const advice = [
      needsFile ? ` It reads ${file}; save that with Recipe.` : "",
      design.edits.length > 0 ? ` It reads ${editFile}; save that with Edits.` : "",
    ].join("");
    return copy(command, "Command", advice && `.${advice}`);
  };
}
