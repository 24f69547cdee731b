// The shapes of the recipe being edited, and which one is selected. The map and the form share it.
import { withOutline } from "./shapes.js";

/** @import {Recipe, Step} from "./design.js" */
/** @import {Outline, Shape} from "./shapes.js" */

export class ShapeList {
  // Called when another shape is selected, or its controls no longer show its values.
  onSelect = () => {};
  /** @type {Recipe} */ #recipe = {};
  #index = -1;
  #changed;

  /** @param {(step: Step) => void} changed Called after each edit of the recipe. */
  constructor(changed) {
    this.#changed = changed;
  }

  /** @param {Recipe} recipe Edited in place. */
  show(recipe) {
    const count = this.all.length;
    this.#recipe = recipe;
    // In a list of another length, the same index may be another shape.
    this.select(this.all.length === count ? this.#index : -1);
  }

  /** @returns {Shape[]} */
  get all() {
    return this.#recipe.shapes ?? [];
  }

  /** @returns {number} -1 if no shape is selected. */
  get index() {
    return this.#index;
  }

  /** @returns {Shape | undefined} */
  get selected() {
    return this.all[this.#index];
  }

  /** @returns {number} Between the map's points. */
  get spacing() {
    return this.#recipe.point_spacing > 0 ? this.#recipe.point_spacing : 1;
  }

  /** @param {number} index */
  select(index) {
    this.#index = index < this.all.length ? index : -1;
    this.onSelect();
  }

  /** @param {Shape} shape Goes last, where it wins over the others, and is selected. */
  add(shape) {
    this.#replace([...this.all, shape], this.all.length);
  }

  remove() {
    if (this.selected) this.#replace(this.all.toSpliced(this.#index, 1), -1);
  }

  /** @param {number} places By which the selected shape moves towards the end of the list. */
  reorder(places) {
    const others = this.all.toSpliced(this.#index, 1);
    const to = this.#index + places;
    this.#replace(others.toSpliced(to, 0, this.all[this.#index]), to);
  }

  /**
   * @param {(shape: Shape) => void} change Edits the selected shape in place.
   * @param {Step} step
   */
  edit(change, step = "by time") {
    if (!this.selected) return;
    change(this.selected);
    this.#changed(step);
  }

  /**
   * @param {Outline} outline For the selected shape.
   * @param {Step} step
   */
  setOutline(outline, step) {
    this.edit((shape) => (this.all[this.#index] = withOutline(shape, outline, this.spacing)), step);
  }

  /**
   * @param {Shape[]} shapes
   * @param {number} index
   */
  #replace(shapes, index) {
    this.#recipe.shapes = shapes;
    this.#changed("new");
    this.select(index);
  }
}
