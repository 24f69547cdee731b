// The form's part for shapes: a list to choose from, and the fields of the selected one alone.
import { element, title } from "./dom.js";
import { labelled, valueInputs } from "./inputs.js";
import { LEAST_POINTS, OUTLINE_KINDS, convert, describe, outlineOf } from "./shapes.js";

/** @import {Schema} from "./inputs.js" */
/** @import {ShapeList} from "./shape_list.js" */
/** @import {OutlineKind, Point, Shape} from "./shapes.js" */
/** @import {Level} from "terrace-client" */

// Setting one of these unsets those that would contradict it.
/** @type {Record<string, string[]>} */
const RIVALS = { level: ["raise"], raise: ["level"], water: ["surface"], surface: ["water"] };

/** @type {(shape: Shape, index: number) => string} */
const caption = (shape, index) => `${index}: ${describe(shape)} (${outlineOf(shape).kind})`;

/**
 * @param {string} id
 * @param {[string, string][]} choices Values and their labels.
 * @param {string} value
 * @param {(value: string) => void} set
 * @returns {HTMLSelectElement}
 */
function choice(id, choices, value, set) {
  const select = element(
    "select",
    { id },
    ...choices.map(([key, label]) => new Option(label, key)),
  );
  select.value = value;
  select.onchange = () => set(select.value);
  return select;
}

/**
 * @param {string} id
 * @param {Point[]} points
 * @param {number} least
 * @param {(points: Point[]) => void} set Hears only of text that is valid.
 * @returns {HTMLTextAreaElement}
 */
function pointsInput(id, points, least, set) {
  const value = points.map(({ x, z }) => `${x}, ${z}`).join("\n");
  const box = element("textarea", { id, value, rows: 4, className: "wide", spellcheck: false });
  box.oninput = () => {
    const lines = box.value.split("\n").filter((line) => line.trim());
    const pairs = lines.map((line) => (line.match(/[^\s,]+/g) ?? []).map(Number));
    const valid =
      pairs.length >= least &&
      pairs.every((pair) => pair.length === 2 && pair.every(Number.isFinite));
    box.setCustomValidity(valid ? "" : `Write x, z on each of at least ${least} lines.`);
    if (valid) set(pairs.map(([x, z]) => ({ x, z })));
  };
  box.onchange = () => box.reportValidity();
  return box;
}

export class ShapePanel {
  #list = element("select", { id: "shapes" });
  #fields = element("div");
  root = element("div");
  /** @type {Level[]} */ #levels = [];
  #shapes;
  #properties;

  /**
   * @param {Schema} schema Of `shapes`.
   * @param {ShapeList} shapes
   */
  constructor(schema, shapes) {
    this.#shapes = shapes;
    this.#properties = schema.items?.properties ?? {};
    this.#list.onchange = () => shapes.select(Number(this.#list.value));
    this.root.append(labelled("shapes", "Shape", schema, this.#list), this.#fields);
  }

  /** @param {Level[]} levels Of the map on show, to name the choices of `level`. */
  setLevels(levels) {
    this.#levels = levels;
    const select = this.#fields.querySelector('select[id$=".level"]');
    const options = this.#levelChoices();
    // Replacing the control would close it under the pointer, so that happens only if it must.
    if (select && select.textContent !== options.map(([, label]) => label).join("")) {
      select.replaceWith(this.#inputs("level", this.#properties.level)[0]);
    }
  }

  refresh() {
    const { all, index, selected } = this.#shapes;
    this.#list.replaceChildren(
      new Option(
        all.length > 0 ? `${all.length} in all; choose one` : "None; draw on the map",
        "-1",
      ),
      ...all.map((shape, i) => new Option(caption(shape, i), String(i))),
    );
    this.#list.value = String(index);
    this.#fields.replaceChildren(...(selected ? this.#rows(selected) : []));
  }

  /** @returns {[string, string][]} */
  #levelChoices() {
    const count = Math.max(this.#levels.length, (this.#shapes.selected?.level ?? 0) + 1);
    /** @type {[string, string][]} */
    const levels = Array.from({ length: count }, (_, i) => [
      String(i),
      `${i}: ${this.#levels[i]?.biome ?? "no such level"}`,
    ]);
    return [["", "unset"], ...levels];
  }

  /**
   * @param {Shape} shape
   * @returns {HTMLElement[]}
   */
  #rows(shape) {
    const shapes = this.#shapes;
    const { kind } = outlineOf(shape);
    const id = `shapes.${shapes.index}.outline`;
    const kinds = choice(
      id,
      OUTLINE_KINDS.map((each) => [each, each]),
      kind,
      (next) => {
        const wanted = /** @type {OutlineKind} */ (next);
        shapes.setOutline(
          convert(outlineOf(shapes.all[shapes.index]), wanted, shapes.spacing),
          "new",
        );
        this.#refreshAround(id);
      },
    );
    /** @type {(label: string, hint: string, enabled: boolean, onclick: () => void) => HTMLElement} */
    const button = (label, hint, enabled, onclick) =>
      element("button", { title: hint, disabled: !enabled, onclick }, label);
    const buttons = [
      button("Delete", "Or press Delete", true, () => shapes.remove()),
      button("Duplicate", "Adds a copy in the same place", true, () =>
        shapes.add(structuredClone(shapes.all[shapes.index])),
      ),
      button("Earlier", "Later shapes win", shapes.index > 0, () => shapes.reorder(-1)),
      button("Later", "Later shapes win", shapes.index < shapes.all.length - 1, () =>
        shapes.reorder(1),
      ),
    ];
    const keys = Object.keys(this.#properties).filter(
      (key) => key === kind || !(key in LEAST_POINTS),
    );
    return [
      element("div", { className: "row" }, ...buttons),
      labelled(id, "Outline", this.#properties[kind], kinds),
      ...keys.flatMap((key) => this.#field(key, this.#properties[key], shape)),
    ];
  }

  /**
   * @param {string} key
   * @param {Schema} schema
   * @param {Shape} shape
   * @returns {HTMLElement[]}
   */
  #field(key, schema, shape) {
    /** @type {(path: string, label: string, inner: Schema) => HTMLElement} */
    const row = (path, label, inner) =>
      labelled(`shapes.${this.#shapes.index}.${path}`, label, inner, ...this.#inputs(path, inner));
    const isOutline = key in LEAST_POINTS;
    const members = Object.entries(shape[key] ? (schema.properties ?? {}) : {});
    return [
      ...(isOutline ? [] : [row(key, title(key), schema)]),
      ...members.map(([name, inner]) =>
        row(`${key}.${name}`, title(isOutline ? name : `${key} ${name}`), inner),
      ),
    ];
  }

  /**
   * A field with no default can be unset, so its control has a way to say so.
   * @param {string} path Within the selected shape.
   * @param {Schema} schema
   * @returns {HTMLElement[]}
   */
  #inputs(path, schema) {
    const id = `shapes.${this.#shapes.index}.${path}`;
    const [key, member] = path.split(".");
    const value = member ? this.#shapes.selected?.[key][member] : this.#shapes.selected?.[key];
    /** @type {(next: any) => void} */
    const set = (next) => this.#set(path, !member && next === schema.default ? undefined : next);
    if (key === "level") {
      const choose = (/** @type {string} */ next) => set(next ? Number(next) : undefined);
      return [choice(id, this.#levelChoices(), String(value ?? ""), choose)];
    }
    if (schema.enum) {
      /** @type {[string, string][]} */
      const names = schema.enum.map((name) => [name, name]);
      return [choice(id, [["", "unset"], ...names], value ?? "", (next) => set(next || undefined))];
    }
    if (member === "points") return [pointsInput(id, value, schema.minItems ?? 0, set)];
    if (!schema.properties && schema.format !== "color") return valueInputs(id, schema, value, set);

    const box = element("input", { id, type: "checkbox", checked: Boolean(value) });
    box.onchange = () => {
      set(!box.checked ? undefined : schema.properties ? { type: "oak" } : "#C9B48A");
      this.#refreshAround(id);
    };
    return [
      box,
      ...(value && !schema.properties ? valueInputs(`${id}.value`, schema, value, set) : []),
    ];
  }

  /**
   * @param {string} path
   * @param {any} value
   */
  #set(path, value) {
    const shapes = this.#shapes;
    const [key, member] = path.split(".");
    const rivals = value === undefined ? [] : (RIVALS[key] ?? []);
    const beaten = rivals.filter((rival) => shapes.selected?.[rival] !== undefined);
    shapes.edit((shape) => {
      if (member) shape[key][member] = value;
      else if (value === undefined) delete shape[key];
      else shape[key] = value;
      for (const rival of beaten) delete shape[rival];
      this.#list.selectedOptions[0].text = caption(shape, shapes.index);
    });
    for (const rival of beaten) {
      const [row] = this.#field(rival, this.#properties[rival], shapes.all[shapes.index]);
      this.#fields.querySelector(`[data-path="${row.dataset.path}"]`)?.replaceWith(row);
    }
  }

  /** @param {string} id Of the control that keeps the focus. */
  #refreshAround(id) {
    this.refresh();
    document.getElementById(id)?.focus();
  }
}
