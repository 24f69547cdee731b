// The buttons on the map that choose what to draw.
import { byId, element, title } from "./dom.js";
import { EDIT_TOOLS } from "./edits.js";
import { OUTLINE_KINDS, TOOLS } from "./shapes.js";

/** @import {OutlineKind, Tool} from "./shapes.js" */

/** @type {Record<OutlineKind, string>} */
const HINTS = {
  disc: "Click, or drag from the centre. Esc cancels.",
  polygon: "Click each corner, then the first again or Enter. Esc cancels.",
  path: "Click each point, then the last again or Enter. Esc cancels.",
};

export class Toolbar {
  /** @type {Tool | undefined} With the outline that was chosen for it. */ tool;
  #kind = element(
    "select",
    { ariaLabel: "Outline to draw", title: "The outline to draw" },
    ...OUTLINE_KINDS.map((kind) => new Option(title(kind), kind)),
  );
  /** @type {Map<Tool, HTMLButtonElement>} */ #buttons = new Map();
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    /** @type {(tools: Record<string, Tool>) => HTMLButtonElement[]} */
    const buttons = (tools) =>
      Object.entries(tools).map(([name, tool]) => {
        const button = element("button", { title: tool.hint, ariaPressed: "false" }, title(name));
        button.onclick = () => this.choose(button.ariaPressed === "true" ? undefined : tool);
        this.#buttons.set(tool, button);
        return button;
      });
    this.#kind.disabled = true;
    this.#kind.onchange = () => {
      const kind = /** @type {OutlineKind} */ (this.#kind.value);
      this.#use(this.tool && { ...this.tool, kind });
    };
    byId("tools", HTMLElement).append(
      element("span", { title: "Shapes are part of the recipe" }, "Design"),
      ...buttons(TOOLS),
      element("span", { title: "Edits change the map as a player would" }, "Edit"),
      ...buttons(EDIT_TOOLS),
      this.#kind,
    );
  }

  /** @param {Tool | undefined} tool With none, the pointer selects shapes. */
  choose(tool) {
    for (const [each, button] of this.#buttons) button.ariaPressed = String(each === tool);
    this.#use(tool);
  }

  /** @param {Tool | undefined} tool */
  #use(tool) {
    this.tool = tool;
    Object.assign(this.#kind, { disabled: !tool, value: tool?.kind ?? "disc" });
    byId("hint", HTMLElement).textContent = tool ? HINTS[tool.kind] : "";
    this.#changed();
  }
}
