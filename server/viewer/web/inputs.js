// The controls for single values of a recipe.
import { element } from "./dom.js";

/**
 * @typedef {object} Schema A part of the recipe's JSON Schema.
 * @property {string} type
 * @property {string} [description]
 * @property {string} [format]
 * @property {any} [default]
 * @property {number} [minimum]
 * @property {number} [maximum]
 * @property {number} [minItems]
 * @property {number} [maxItems]
 * @property {string[]} [enum]
 * @property {string[]} [required]
 * @property {Schema} [items]
 * @property {Record<string, Schema>} [properties]
 */

/**
 * Limits are often far wider than what is of use, so a slider covers the values near the one that
 * it starts with. The box beside it takes any.
 * @param {Schema} schema
 * @param {number} value
 * @returns {{min: number, max: number, step: number}}
 */
function sliderRange(schema, value) {
  const { minimum = 0, maximum = 1 } = schema;
  if (schema.type === "integer") return { min: minimum, max: maximum, step: 1 };
  const typical = Math.abs(value) || schema.default || Math.min(maximum / 16, 25);
  const reach = maximum <= 1 ? 1 : 4 * typical;
  const max = Math.min(maximum, reach);
  const step = 10 ** Math.floor(Math.log10(max / 100));
  const least = minimum > 0 ? Math.max(minimum, max / 16) : Math.max(minimum, -reach);
  return { min: Number((Math.ceil(least / step - 1e-9) * step).toPrecision(6)), max, step };
}

/**
 * @param {string} id
 * @param {Schema} schema
 * @param {number} value
 * @param {(value: number | string) => void} set
 * @returns {HTMLElement[]}
 */
function numberInputs(id, schema, value, set) {
  const slider = element("input", { type: "range", ariaLabel: `${id} slider` });
  const step = schema.type === "integer" ? "1" : "any";
  const box = element("input", { id, type: "number", step, value: String(value) });
  /** @type {(around: number) => void} */
  const fit = (around) =>
    void Object.assign(slider, sliderRange(schema, around), { value: around });
  fit(Number(value) || 0);
  slider.oninput = () => {
    box.value = slider.value;
    set(slider.valueAsNumber);
  };
  box.oninput = () => {
    if (box.value === "") return;
    const typed = box.valueAsNumber;
    if (typed < Number(slider.min) || typed > Number(slider.max)) fit(typed);
    slider.value = box.value;
    set(typed);
  };
  box.onblur = () => (box.value ||= slider.value);
  return [slider, box];
}

/**
 * @param {string} path Also the id of the control that the label is for.
 * @param {string} label
 * @param {Schema} schema
 * @param {HTMLElement[]} inputs
 * @returns {HTMLElement} A row of the form.
 */
export function labelled(path, label, schema, ...inputs) {
  const heading = element("label", { htmlFor: path, title: hint(path, schema) }, label);
  const row = element("div", { className: "field" }, heading, ...inputs);
  row.dataset.path = path;
  return row;
}

/** @type {(path: string, schema: Schema) => string} */
export const hint = (path, schema) => `${path}\n${schema.description ?? ""}`;

/**
 * @param {string} id
 * @param {string | undefined} value
 * @param {(value: string) => void} set
 * @returns {HTMLInputElement}
 */
export function colorInput(id, value, set) {
  const input = element("input", { id, type: "color", value: value || "#808080", ariaLabel: id });
  input.oninput = () => set(input.value.toUpperCase());
  return input;
}

/**
 * @param {string} id
 * @param {Schema} schema
 * @param {any} value
 * @param {(value: any) => void} set
 * @returns {HTMLElement[]}
 */
export function valueInputs(id, schema, value, set) {
  value ??= schema.default;
  if (schema.format === "color") return [colorInput(id, value, set)];
  if (schema.enum) {
    const select = element("select", { id }, ...schema.enum.map((name) => new Option(name)));
    select.value = value;
    select.onchange = () => set(select.value);
    return [select];
  }
  if (schema.type === "boolean") {
    const box = element("input", { id, type: "checkbox", checked: Boolean(value) });
    box.onchange = () => set(box.checked);
    return [box];
  }
  if (schema.type === "string") {
    const input = element("input", {
      id,
      className: "wide",
      value: value ?? "",
      spellcheck: false,
    });
    if (id.endsWith(".type")) input.setAttribute("list", "models");
    input.oninput = () => set(input.value);
    return [input];
  }
  return numberInputs(id, schema, value ?? 0, set);
}
