// The recipe as a form. It is made from the recipe's schema, so every field has a control.
import { bandBar, gradient } from "./bands.js";
import { same } from "./design.js";
import { element, title } from "./dom.js";
import { addEntry, freeName } from "./entries.js";
import { colorInput, hint, labelled, valueInputs } from "./inputs.js";

/** @import {Recipe} from "./design.js" */
/** @import {Schema} from "./inputs.js" */

// A field that is not listed here joins the last group.
const GROUPS = {
  Shapes: ["shapes"],
  Ground: ["biomes", "color_jitter"],
  Heights: ["height_image", "noise", "height_curve", "falloff"],
  Terraces: ["look", "terrace_height", "height_jitter", "level_rises", "ramps"],
  Objects: ["object_density", "model_scale", "objects", "clearings"],
  Themes: ["themes", "theme_map"],
  Match: ["match", "agent"],
  Size: ["endless", "width", "depth", "point_spacing", "layout", "rim"],
};
const HIDDEN = ["generator_version", "clear"];

/** @type {(recipe: Recipe, path: string) => any} */
const valueAt = (recipe, path) => path.split(".").reduce((value, key) => value?.[key], recipe);

export class RecipeForm {
  /** @type {Recipe} */ recipe = {};
  /** @type {Recipe} */ #base = {};
  /** @type {(() => void)[]} */ #refreshers = [];
  #open = new Set(["Ground", "biomes", "Heights", "noise", "match"]);
  #root;
  #properties;
  #changed;
  #panels;

  /**
   * @param {HTMLElement} root
   * @param {Schema} schema
   * @param {() => void} changed Called after each edit of `recipe`.
   * @param {Record<string, HTMLElement>} panels Stand in for the controls of these fields.
   */
  constructor(root, schema, changed, panels) {
    this.#panels = panels;
    this.#root = root;
    this.#properties = schema.properties ?? {};
    this.#changed = changed;
  }

  /**
   * @param {Recipe} recipe Edited in place.
   * @param {Recipe} base What differs from this is highlighted.
   */
  show(recipe, base) {
    this.recipe = recipe;
    this.#base = base;
    this.#refreshers = [];
    const known = [...Object.values(GROUPS).flat(), ...HIDDEN];
    const others = Object.keys(this.#properties).filter((key) => !known.includes(key));
    const groups = Object.entries({ ...GROUPS, Size: [...GROUPS.Size, ...others] });
    const { scrollTop } = this.#root;
    this.#root.replaceChildren(
      ...groups.map(([name, keys]) =>
        this.#fold(name, name, () =>
          keys.map(
            (key) => this.#panels[key] ?? this.#field(key, this.#properties[key], title(key)),
          ),
        ),
      ),
    );
    this.#root.scrollTop = scrollTop;
    this.#refresh();
  }

  /**
   * Opens the sections around a field.
   * @param {string} path
   * @returns {HTMLElement | undefined} The field, or the nearest thing that holds it.
   */
  reveal(path) {
    const keys = path.split(".");
    const group = Object.entries(GROUPS).find(([, members]) => members.includes(keys[0]))?.[0];
    let found;
    for (const step of group
      ? [group, ...keys.map((_, i) => keys.slice(0, i + 1).join("."))]
      : []) {
      const next = this.#root.querySelector(`[data-path="${CSS.escape(step)}"]`);
      if (!(next instanceof HTMLElement)) break;
      found = next;
      if (next instanceof HTMLDetailsElement && !next.open) {
        next.open = true;
        next.dispatchEvent(new Event("toggle"));
      }
    }
    return found;
  }

  #refresh() {
    for (const refresh of this.#refreshers) refresh();
  }

  /** @type {(path: string, value: any) => void} */
  #set = (path, value) => {
    const keys = path.split(".");
    const last = String(keys.pop());
    keys.reduce((section, key) => (section[key] ??= {}), this.recipe)[last] = value;
    this.#refresh();
    this.#changed();
  };

  /**
   * Contents are made on first opening: a recipe with themes has thousands of fields.
   * @param {string} path
   * @param {string} label
   * @param {() => HTMLElement[]} contents
   * @returns {HTMLDetailsElement}
   */
  #fold(path, label, contents) {
    const fold = element("details", { open: this.#open.has(path) }, element("summary", {}, label));
    fold.dataset.path = path;
    let filled = fold.open;
    if (filled) fold.append(...contents());
    fold.ontoggle = () => {
      this.#open[fold.open ? "add" : "delete"](path);
      if (filled) return;
      filled = true;
      fold.append(...contents());
      this.#refresh();
    };
    return fold;
  }

  /**
   * @param {string} path
   * @param {Schema} schema
   * @param {string} label
   * @param {HTMLElement[]} extras Follow a section's fields.
   * @returns {HTMLElement}
   */
  #field(path, schema, label, ...extras) {
    const { properties, items } = schema;
    const value = valueAt(this.recipe, path);
    let made;
    if (properties) {
      made = this.#fold(path, label, () => [
        ...Object.entries(properties).map(([key, inner]) =>
          this.#field(`${path}.${key}`, inner, title(key)),
        ),
        ...extras,
      ]);
    } else if (items && items.format !== "color") {
      made = this.#fold(path, label, () => this.#entries(path, schema, items));
    } else {
      const inputs = items
        ? [this.#swatches(path, schema, items)]
        : valueInputs(path, schema, value, (next) => this.#set(path, next));
      made = labelled(path, label, schema, ...inputs);
    }
    const heading = /** @type {HTMLElement} */ (made.firstChild);
    heading.title = hint(path, schema);
    this.#refreshers.push(() =>
      made.classList.toggle(
        "changed",
        !same(valueAt(this.recipe, path), valueAt(this.#base, path)),
      ),
    );
    if (value?.colors) {
      const swatch = heading.appendChild(element("span", { className: "swatch" }));
      this.#refreshers.push(() => (swatch.style.background = gradient(value.colors)));
    }
    return made;
  }

  /**
   * A button that changes the length of a list.
   * @param {string} path
   * @param {string} label
   * @param {boolean} enabled
   * @param {(list: any[]) => unknown} change
   * @returns {HTMLButtonElement}
   */
  #listButton(path, label, enabled, change) {
    const onclick = () => {
      const list = [...(valueAt(this.recipe, path) ?? [])];
      change(list);
      if (path === "biomes") list.at(-1).up_to = 1;
      this.#set(path, list);
      this.show(this.recipe, this.#base);
    };
    return element("button", { disabled: !enabled, onclick }, label);
  }

  /**
   * @param {string} path
   * @param {Schema} schema
   * @param {Schema} items
   * @param {string} add
   * @param {string} [remove]
   * @returns {HTMLElement[]} Buttons that add an entry at the end, and take the last one away.
   */
  #endButtons(path, schema, items, add, remove) {
    const length = valueAt(this.recipe, path)?.length ?? 0;
    const grow = this.#listButton(path, add, length < (schema.maxItems ?? 0), (list) =>
      addEntry(this.recipe, path, items, list),
    );
    if (!remove) return [grow];
    return [
      grow,
      this.#listButton(path, remove, length > (schema.minItems ?? 0), (list) => list.pop()),
    ];
  }

  /**
   * @param {string} path
   * @param {Schema} schema
   * @param {Schema} items
   * @returns {HTMLElement}
   */
  #swatches(path, schema, items) {
    /** @type {string[]} */
    const colors = valueAt(this.recipe, path) ?? [];
    const inputs = colors.map((color, i) =>
      colorInput(`${path}.${i}`, color, (next) => this.#set(`${path}.${i}`, next)),
    );
    return element(
      "div",
      { className: "row wide" },
      ...inputs,
      ...this.#endButtons(path, schema, items, "+", "−"),
    );
  }

  /**
   * @param {string} path
   * @param {Schema} schema
   * @param {Schema} items
   * @returns {HTMLElement[]}
   */
  #entries(path, schema, items) {
    /** @type {any[]} */
    const list = valueAt(this.recipe, path) ?? [];
    const entries = list.map((entry, i) => {
      const copy = this.#listButton(
        path,
        path === "biomes" ? "Split" : "Duplicate",
        list.length < (schema.maxItems ?? 0),
        (next) => {
          next.splice(i + 1, 0, {
            ...structuredClone(entry),
            ...(entry.name && { name: freeName(list, entry.name) }),
          });
          if (path === "biomes")
            entry.up_to = Number((((next[i - 1]?.up_to ?? 0) + entry.up_to) / 2).toFixed(4));
        },
      );
      const remove = this.#listButton(
        path,
        "Remove",
        list.length > (schema.minItems ?? 0),
        (next) => next.splice(i, 1),
      );
      const buttons = element("div", { className: "row" }, copy, remove);
      return this.#field(`${path}.${i}`, items, String(entry.name ?? entry.type ?? i), buttons);
    });
    if (path !== "biomes") {
      const buttons = this.#endButtons(
        path,
        schema,
        items,
        "Add",
        items.properties ? undefined : "Remove last",
      );
      return [...entries, element("div", { className: "row" }, ...buttons)];
    }
    const { bar, refresh } = bandBar(list, (i, upTo) => {
      const id = `biomes.${i}.up_to`;
      const box = document.getElementById(id);
      if (box instanceof HTMLInputElement) {
        box.value = String(upTo);
        box.dispatchEvent(new Event("input"));
      } else {
        this.#set(id, upTo);
      }
    });
    this.#refreshers.push(refresh);
    return [bar, ...entries];
  }
}
