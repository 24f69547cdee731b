// The form's part for the height image. The server reads the file, so that its samples are those
// that --height-image gives.
import { call } from "./api.js";
import { element } from "./dom.js";
import { labelled, valueInputs } from "./inputs.js";

/** @import {Recipe, Step} from "./design.js" */
/** @import {Schema} from "./inputs.js" */
/** @typedef {{changed: (step: Step) => void, failed: (error: Error) => void}} Listener */

// The limit of /v1/height-image.
const MOST_BYTES = 64 << 20;

/**
 * @param {{columns: number, rows: number, samples: string}} image
 * @returns {HTMLCanvasElement}
 */
function thumbnail({ columns, rows, samples }) {
  const bytes = atob(samples);
  const pixels = new ImageData(columns, rows);
  for (let i = 0; i < pixels.data.length; ++i) {
    pixels.data[i] = i % 4 === 3 ? 255 : bytes.charCodeAt(2 * (i >> 2) + 1);
  }
  const canvas = element("canvas", { width: columns, height: rows, ariaLabel: "The height image" });
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  return canvas;
}

export class PicturePanel {
  root = element("div");
  #input = element("input", { id: "picture", type: "file", hidden: true });
  #size = element("input", { id: "raw-size", className: "wide", placeholder: "1025x513" });
  /** @type {Recipe} */ #recipe = {};
  /** @type {File | undefined} The latest that was given. */ #file;
  // What the reader said, and of which samples.
  #notices = { samples: "", lines: [""] };
  #asksSize = false;
  #schema;
  #listener;

  /**
   * @param {Schema} schema Of `height_image`.
   * @param {Listener} listener
   */
  constructor(schema, listener) {
    this.#schema = schema;
    this.#listener = listener;
    this.#input.onchange = () => {
      const file = this.#input.files?.[0];
      this.#input.value = "";
      if (file) this.open(file);
    };
    this.#size.onchange = () => this.#file && this.open(this.#file, this.#size.value.trim());
    document.body.append(this.#input);
  }

  /** @param {Recipe} recipe Edited in place. */
  show(recipe) {
    this.#recipe = recipe;
    this.#refresh();
  }

  /**
   * The mode and weight stay as they are.
   * @param {File} file
   * @param {string} size Of a raw file that is not square.
   */
  async open(file, size = "") {
    this.#file = file;
    try {
      if (file.size > MOST_BYTES) {
        throw new Error(
          `${file.name} is over 64 MiB. Make a recipe file of it with terrace recipe --height-image, and open that.`,
        );
      }
      const query = { name: file.name, ...(size && { size }) };
      const response = await call("height-image", query, file);
      const { height_image: image, notices } = await response.json();
      if (file !== this.#file) return;
      this.#asksSize = false;
      this.#notices = { samples: image.samples, lines: notices };
      this.#recipe.height_image = { ...this.#recipe.height_image, ...image };
      this.#refresh();
      this.#listener.changed("new");
    } catch (error) {
      if (file !== this.#file) return;
      this.#asksSize = /\.(r16|raw)$/i.test(file.name);
      this.#size.value = size;
      this.#refresh();
      this.#listener.failed(/** @type {Error} */ (error));
    }
  }

  #refresh() {
    const image = this.#recipe.height_image;
    const remove = () => {
      delete this.#recipe.height_image;
      this.#refresh();
      this.#listener.changed("new");
    };
    const buttons = element(
      "div",
      { className: "row wide" },
      element("button", { onclick: () => this.#input.click() }, "Choose…"),
      image ? element("button", { onclick: remove }, "Remove") : "or drop a PNG",
    );
    const sizeSchema = { type: "string", description: "The raw file's columns and rows" };
    this.root.replaceChildren(
      labelled("height_image", "Height image", this.#schema, buttons),
      ...(this.#asksSize ? [labelled("raw-size", "Raw size", sizeSchema, this.#size)] : []),
      ...(image ? this.#details(image) : []),
    );
  }

  /**
   * @param {any} image
   * @returns {HTMLElement[]}
   */
  #details(image) {
    const notices = this.#notices.samples === image.samples ? this.#notices.lines : [];
    const lines = [`${image.columns} by ${image.rows} samples, over width by depth`, ...notices];
    const [mode, weight] = [
      ["mode", "Mode"],
      ["weight", "Weight"],
    ].map(([key, label]) => {
      const id = `height_image.${key}`;
      const schema = this.#schema.properties?.[key] ?? this.#schema;
      const inputs = valueInputs(id, schema, image[key], (value) => {
        image[key] = value;
        weight.hidden = image.mode !== "blend";
        this.#listener.changed("by time");
      });
      return labelled(id, label, schema, ...inputs);
    });
    weight.hidden = image.mode !== "blend";
    const text = element("div", {}, ...lines.map((line) => element("p", {}, line)));
    return [element("div", { className: "picture" }, thumbnail(image), text), mode, weight];
  }
}
