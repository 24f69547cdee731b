// Ties the form, the link and the view to one design.
import { call, callWith } from "./api.js";
import {
  BULKY_FIELDS,
  difference,
  documentOf,
  merge,
  randomSeed,
  readLink,
  splitDocument,
  writeLink,
} from "./design.js";
import { byId, element } from "./dom.js";
import { readEditFile, withEdit } from "./edits.js";
import { RecipeForm } from "./form.js";
import { Loader } from "./loader.js";
import { clearErrors, showError, showWarnings } from "./notice.js";
import { PicturePanel } from "./picture_panel.js";
import { ShapeEditor } from "./shape_editor.js";
import { ShapeList } from "./shape_list.js";
import { ShapePanel } from "./shape_panel.js";
import { connectSharing } from "./share.js";
import { View } from "./view.js";
import { connectWalking } from "./walk.js";

/** @import {Design, Recipe, Step} from "./design.js" */
/** @import {Edit} from "./edits.js" */
/** @import {Schema} from "./inputs.js" */
/** @import {Catalog} from "terrace-client" */
/** @typedef {{name: string, description: string, recipe: Recipe}} Preset */

// Changes closer together than this are one step to undo, and one change of the address.
const SETTLE_MS = 400;
// The server's limit for a recipe.
const MOST_RECIPE_BYTES = 512 << 10;

/**
 * @param {File} file
 * @returns {Promise<Blob>} A saved recipe that is too long to send, without its indentation.
 */
async function compact(file) {
  if (file.size <= MOST_RECIPE_BYTES || file.size > 4 * MOST_RECIPE_BYTES) return file;
  try {
    return new Blob([JSON.stringify(JSON.parse(await file.text()))]);
  } catch {
    return file;
  }
}

class App {
  #seed = byId("seed", HTMLInputElement);
  #preset = byId("preset", HTMLSelectElement);
  #undo = byId("undo", HTMLButtonElement);
  /** @type {Design} */ #design = { seed: "", preset: "", overrides: {}, edits: [] };
  /** @type {Design[]} */ #past = [];
  #lastEdit = -Infinity;
  #linkTimer = 0;
  #presets;
  #form;
  #view;
  #loader;
  #editor;
  #picture;
  /** @type {string[]} What the link that was followed had to leave out. */ #lacking = [];

  /** @type {(step?: Step) => void} */
  #recipeEdited = (step) => {
    this.#edit({ overrides: difference(this.#base, this.#form.recipe) }, step);
    this.#editor.redraw();
  };
  #shapes = new ShapeList(this.#recipeEdited);

  /**
   * @param {Preset[]} presets
   * @param {Schema} schema
   * @param {Catalog} catalog
   */
  constructor(presets, schema, catalog) {
    this.#presets = new Map(presets.map((preset) => [preset.name, preset]));
    this.#preset.append(...presets.map(({ name }) => new Option(name)));
    document.body.append(
      element(
        "datalist",
        { id: "models" },
        ...Object.keys(catalog.models).map((name) => new Option(name)),
      ),
    );
    const properties = schema.properties ?? {};
    const shapePanel = new ShapePanel(properties.shapes, this.#shapes);
    this.#picture = new PicturePanel(properties.height_image, {
      changed: (step) => {
        this.#form.reveal("height_image");
        if (step === "new") this.#picture.root.scrollIntoView({ block: "nearest" });
        this.#recipeEdited(step);
      },
      failed: (error) => showError(error, this.#form, "height_image"),
    });
    this.#form = new RecipeForm(byId("recipe", HTMLElement), schema, this.#recipeEdited, {
      shapes: shapePanel.root,
      height_image: this.#picture.root,
    });
    this.#view = new View(catalog);
    this.#editor = new ShapeEditor(this.#view, this.#shapes);
    this.#editor.onEdit = (edit) => this.#edit({ edits: withEdit(this.#design.edits, edit) }, "new");
    this.#shapes.onSelect = () => {
      shapePanel.refresh();
      this.#editor.redraw();
      if (this.#shapes.selected) this.#form.reveal("shapes")?.scrollIntoView({ block: "nearest" });
    };
    this.#view.onHeader = ({ levels, warnings }) => {
      shapePanel.setLevels(levels);
      showWarnings([...this.#lacking, ...warnings]);
    };
    this.#loader = new Loader(this.#view, { loaded: clearErrors, failed: this.#fail });
    this.#view.stage.onMove = () => {
      this.#loader.moved();
      this.#saveLink();
    };
    this.#view.onOverlay = (name) => (name === "regions" ? this.#generate() : this.#saveLink());
    connectWalking(this.#view);
    this.#connect();
  }

  /** @returns {Recipe} */
  get #base() {
    return this.#presets.get(this.#design.preset)?.recipe ?? {};
  }

  /** @returns {string} */
  get #link() {
    const { overlays, nextPose, stage } = this.#view;
    const pose = nextPose === "overview" ? undefined : (nextPose ?? stage.pose);
    return writeLink({ design: this.#design, overlays: [...overlays], pose });
  }

  /** @type {(error: Error) => void} */
  #fail = (error) => {
    this.#view.setBusy(false);
    const atFault = Number(error.message.match(/\bshapes\.(\d+)/)?.[1] ?? -1);
    if (atFault >= 0 && !this.#shapes.selected && !this.#editor.busy) this.#shapes.select(atFault);
    showError(error, this.#form);
  };

  #connect() {
    this.#seed.oninput = () => this.#edit({ seed: this.#seed.value, edits: [] });
    byId("roll", HTMLElement).onclick = () =>
      this.#edit({ seed: (this.#seed.value = randomSeed()), edits: [] }, "new");
    this.#preset.onchange = () =>
      this.#replace({ preset: this.#preset.value, overrides: {}, edits: [] });
    byId("reset", HTMLElement).onclick = () => this.#replace({ overrides: {}, edits: [] });
    this.#undo.onclick = () => {
      const design = this.#past.pop();
      this.#undo.disabled = this.#past.length === 0;
      this.#lastEdit = -Infinity;
      if (design) this.#show(design);
    };
    addEventListener("keydown", (event) => {
      const typing = event.target instanceof Element && event.target.matches("input, textarea");
      const undo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
      if (undo && !typing) this.#undo.click();
    });
    const input = byId("file", HTMLInputElement);
    byId("open", HTMLElement).onclick = () => input.click();
    input.onchange = () => {
      const file = input.files?.[0];
      input.value = "";
      if (file) this.#openRecipe(file);
    };
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      if (/\.jsonc?$/i.test(file.name)) this.#openRecipe(file);
      else this.#picture.open(file);
    });
    connectSharing(
      () => {
        const { region, mapId } = this.#view;
        return { design: this.#design, region, mapId, link: this.#link };
      },
      this.#fail,
    );
    addEventListener("hashchange", () => this.followLink());
  }

  /** @param {File} file */
  async #openRecipe(file) {
    try {
      const edits = file.size <= 4 * MOST_RECIPE_BYTES && readEditFile(await file.text());
      if (edits) return await this.#openEdits(edits);
      const response = await call("recipe", { preset: this.#design.preset }, await compact(file));
      this.#replace({ overrides: difference(this.#base, await response.json()) });
    } catch (error) {
      showError(/** @type {Error} */ (error));
    }
  }

  /** @param {{edits: Edit[]}} file The server checks it, and that it is for this map. */
  async #openEdits(file) {
    const overrides = { ...this.#design.overrides, ...file };
    await callWith("reach", { ...this.#design, overrides, edits: [] });
    this.#replace({ edits: file.edits });
  }

  // A link that cannot be used still leaves a form to work with.
  async followLink() {
    clearTimeout(this.#linkTimer);
    let link = readLink("");
    let fault;
    try {
      link = readLink(location.hash);
      // The tab's history keeps what its address leaves out, so a reload loses nothing.
      const lacking = link.omitted?.filter((key) => !history.state?.[key]) ?? [];
      if (link.omitted?.length && lacking.length === 0) {
        Object.assign(link.design, splitDocument(history.state));
      }
      this.#lacking = lacking.map(
        (key) =>
          `This link had no room for the map's ${BULKY_FIELDS[key]}. Ask for its ${key === "edits" ? "file of edits" : "recipe file"}.`,
      );
      // The server reads recipes more freely than the form does, and checks them.
      const response = await callWith("recipe", link.design);
      const base = this.#presets.get(link.design.preset)?.recipe ?? {};
      link.design.overrides = difference(base, await response.json());
    } catch (error) {
      fault = /** @type {Error} */ (error);
      link.design = {
        seed: link.design.seed,
        preset: this.#presets.has(link.design.preset) ? link.design.preset : "island",
        overrides: {},
        edits: [],
      };
    }
    this.#view.showOverlays(link.overlays);
    this.#show(link.design, !fault);
    this.#view.nextPose = link.pose ?? "overview";
    if (fault) showError(new Error(`This link cannot be used: ${fault.message}`));
  }

  /**
   * @param {Design} design
   * @param {boolean} generate
   */
  #show(design, generate = true) {
    if (design.preset !== this.#design.preset) this.#view.nextPose = "overview";
    this.#design = design;
    this.#seed.value = design.seed;
    this.#preset.value = design.preset;
    byId("description", HTMLElement).textContent =
      this.#presets.get(design.preset)?.description ?? "";
    const recipe = merge(this.#base, design.overrides);
    this.#editor.cancel();
    this.#form.show(recipe, this.#base);
    this.#picture.show(recipe);
    this.#shapes.show(recipe);
    if (generate) this.#generate();
  }

  /** @param {Step} step Of the coming change. */
  #remember(step) {
    if (step === "same") return;
    const alone = step === "new";
    if (alone || performance.now() - this.#lastEdit > SETTLE_MS) this.#past.push(this.#design);
    this.#lastEdit = alone ? -Infinity : performance.now();
    this.#undo.disabled = false;
  }

  /**
   * Takes in a change that the controls already show.
   * @param {Partial<Design>} change
   * @param {Step} step
   */
  #edit(change, step = "by time") {
    this.#remember(step);
    this.#design = { ...this.#design, ...change };
    this.#generate();
  }

  /** @param {Partial<Design>} change */
  #replace(change) {
    this.#remember("new");
    this.#lacking = [];
    this.#show({ ...this.#design, ...change });
  }

  #generate() {
    const { recipe } = this.#form;
    document.title = `${this.#design.seed} · ${this.#design.preset} · Terrace`;
    const { width, depth, falloff } = recipe;
    this.#view.landSize =
      falloff.shape === "round" ? Math.max(width, depth) : Math.hypot(width, depth);
    byId("save-edits", HTMLButtonElement).disabled = this.#design.edits.length === 0;
    this.#view.setBusy(true);
    this.#loader.load(this.#design, recipe, this.#view.overlays.has("regions"));
    this.#saveLink();
  }

  #saveLink() {
    clearTimeout(this.#linkTimer);
    this.#linkTimer = setTimeout(
      () => history.replaceState(documentOf(this.#design), "", this.#link),
      SETTLE_MS,
    );
  }
}

try {
  /** @type {(route: string) => Promise<any>} */
  const get = async (route) => (await call(route)).json();
  const { presets } = await get("presets");
  await new App(presets, await get("schema"), await get("models")).followLink();
} catch (error) {
  showError(/** @type {Error} */ (error));
}
