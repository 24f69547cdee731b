// Draws, selects, moves and deletes shapes with the pointer, and draws edits. Every other drag turns
// the camera.
import { Outlines, handlesOf } from "./outlines.js";
import {
  LEAST_POINTS,
  PATH_RADIUS,
  distance,
  distanceOutside,
  outlineOf,
  withOutline,
} from "./shapes.js";
import { Toolbar } from "./toolbar.js";

/** @import {Edit} from "./edits.js" */
/** @import {Handle} from "./outlines.js" */
/** @import {ShapeList} from "./shape_list.js" */
/** @import {Outline, Point} from "./shapes.js" */
/** @import {View} from "./view.js" */
/** @import {Vector} from "terrace-client" */
/**
 * @typedef {object} Press The main button, from when it goes down until it comes up.
 * @property {PointerEvent} start
 * @property {Vector} from The ground under it.
 * @property {boolean} dragged
 * @property {(to: Point, first: boolean) => void} [drag] Without it, a drag turns the camera.
 */

// In pixels: how near a handle or outline counts as on it, and how far a click may slip.
const GRIP = 9;
const SLIP = 4;

/**
 * @param {Outline} outline
 * @param {Handle | undefined} handle With none, the whole outline moves.
 * @param {Point} by
 * @returns {Outline}
 */
function dragOutline(outline, handle, by) {
  /** @type {(point: Point) => Point} */
  const moved = ({ x, z }) => ({ x: x + by.x, z: z + by.z });
  const { points } = outline;
  if (!handle) return { ...outline, points: points.map(moved) };
  const { role, index, at } = handle;
  if (role === "radius") {
    const growth = distance(points[0], moved(at)) - distance(points[0], at);
    return { ...outline, radius: Math.max(outline.radius + growth, 0) };
  }
  return { ...outline, points: points.toSpliced(index, role === "point" ? 1 : 0, moved(at)) };
}

export class ShapeEditor {
  /** @type {(edit: Edit) => void} Hears of each new edit, which has no id yet. */
  onEdit = () => {};
  #startLevel = 0;
  /** @type {Press | undefined} */ #press;
  /** @type {Vector[]} The points of the shape being drawn. */ #draft = [];
  /** @type {Point | undefined} Its next point, or one on the rim of its disc. */ #pointer;
  #toolbar = new Toolbar(() => this.cancel());
  #view;
  #shapes;
  #outlines;

  /**
   * @param {View} view
   * @param {ShapeList} shapes
   */
  constructor(view, shapes) {
    this.#view = view;
    this.#shapes = shapes;
    this.#outlines = new Outlines(view);
    view.stage.afterFrame = () => this.redraw();
    const { canvas } = view.stage;
    // Capturing puts this before the camera's controls.
    canvas.addEventListener("pointerdown", (event) => this.#down(event), { capture: true });
    canvas.addEventListener("pointermove", (event) => this.#move(event));
    canvas.addEventListener("pointerup", (event) => this.#up(event));
    canvas.addEventListener("pointercancel", () => this.cancel());
    addEventListener("keydown", (event) => this.#key(event));
  }

  /** @returns {boolean} Whether a shape is being dragged or drawn. */
  get busy() {
    return this.#press?.drag !== undefined || this.#draft.length > 0;
  }

  // Drops the shape being drawn, and lets go of the one being dragged.
  cancel() {
    this.#press = this.#pointer = undefined;
    this.#draft = [];
    this.#view.stage.canvas.style.cursor = this.#toolbar.tool ? "crosshair" : "";
    this.redraw();
  }

  redraw() {
    const { all, index } = this.#shapes;
    const selected = this.#selected;
    const shown = this.#view.overlays.has("outlines") ? all : [];
    const others = shown.filter((_, i) => !selected || i !== index).map(outlineOf);
    /** @type {Handle[]} */
    const placed = this.#draft.map((at, i) => ({ role: "point", index: i, at }));
    const active = selected ?? this.#drafted(this.#pointer);
    this.#outlines.draw(others, active, selected ? this.#handles : placed);
  }

  /** @returns {Outline | undefined} Nothing while a tool is chosen. */
  get #selected() {
    const shape = this.#toolbar.tool ? undefined : this.#shapes.selected;
    return shape && outlineOf(shape);
  }

  /** @returns {Handle[]} */
  get #handles() {
    const selected = this.#selected;
    return selected ? handlesOf(selected, this.#view.stage.pixelSize) : [];
  }

  /**
   * @param {Point | undefined} pointer
   * @returns {Outline | undefined}
   */
  #drafted(pointer) {
    const { tool } = this.#toolbar;
    if (!tool || this.#draft.length === 0) return undefined;
    const { kind } = tool;
    const { spacing } = this.#shapes;
    if (kind === "disc") {
      const radius = pointer ? distance(this.#draft[0], pointer) : tool.radius * spacing;
      return { kind, points: this.#draft, radius };
    }
    const points = pointer ? [...this.#draft, pointer] : this.#draft;
    return { kind, points, radius: kind === "path" ? PATH_RADIUS * spacing : 0 };
  }

  /** @param {Outline | undefined} outline */
  #finish(outline) {
    const { tool } = this.#toolbar;
    if (!tool || !outline || outline.points.length < LEAST_POINTS[outline.kind]) return;
    const shape = withOutline(tool.effects, outline, this.#shapes.spacing);
    if (tool.edits) {
      // Edits come many in a row, so their tool stays in hand.
      this.cancel();
      this.onEdit({ shape: tool.edits === "level" ? { ...shape, level: this.#startLevel } : shape });
    } else {
      this.#toolbar.choose(undefined);
      this.#shapes.add(shape);
    }
  }

  /**
   * @param {MouseEvent} event
   * @param {Point | Vector | undefined} at
   * @returns {number} Pixels between them.
   */
  #apart({ offsetX, offsetY }, at) {
    const spot = at && this.#view.toScreen(at);
    return spot ? Math.hypot(spot.x - offsetX, spot.y - offsetY) : Infinity;
  }

  /**
   * @param {MouseEvent} event
   * @returns {Handle | undefined} The nearest within grip.
   */
  #handleAt(event) {
    let nearest;
    let least = GRIP;
    for (const handle of this.#handles) {
      const apart = this.#apart(event, handle.at);
      if (apart < least) [nearest, least] = [handle, apart];
    }
    return nearest;
  }

  /** @type {(outline: Outline, at: Point) => boolean} */
  #touches = (outline, at) => distanceOutside(outline, at) <= SLIP * this.#view.stage.pixelSize;

  /** @param {PointerEvent} event */
  #down(event) {
    const from = event.button === 0 && event.isPrimary ? this.#view.groundAt(event) : undefined;
    if (!from) return;
    const selected = this.#selected;
    const handle = this.#handleAt(event);
    /** @type {Press} */
    const press = (this.#press = { start: event, from, dragged: false });
    if (this.#toolbar.tool?.edits === "level" && this.#draft.length === 0) {
      this.#startLevel = this.#view.levelAt(event);
    }
    if (this.#toolbar.tool?.kind === "disc") {
      this.#draft = [from];
      press.drag = (to) => (this.#pointer = to);
    } else if (selected && (handle || this.#touches(selected, from))) {
      press.drag = (to, first) => {
        const by = { x: to.x - from.x, z: to.z - from.z };
        this.#shapes.setOutline(dragOutline(selected, handle, by), first ? "new" : "same");
      };
    } else {
      return;
    }
    event.stopImmediatePropagation();
    this.#view.stage.canvas.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const press = this.#press;
    if (press?.start.pointerId === event.pointerId) {
      const { clientX, clientY } = press.start;
      if (!press.dragged && Math.hypot(event.clientX - clientX, event.clientY - clientY) < SLIP)
        return;
      // The ground changes under a drag, so the pointer slides on a level plane instead.
      const to = this.#view.stage.pickLevel(event, press.from.y);
      if (!to) return;
      press.drag?.(to, !press.dragged);
      press.dragged = true;
    } else if (this.#draft.length > 0) {
      this.#pointer = this.#view.groundAt(event);
    } else if (!this.#toolbar.tool) {
      this.#view.stage.canvas.style.cursor = this.#handleAt(event) ? "move" : "";
    }
    if (this.#draft.length > 0) this.redraw();
  }

  /** @param {PointerEvent} event */
  #up(event) {
    const press = this.#press;
    if (press?.start.pointerId !== event.pointerId) return;
    this.#press = undefined;
    const kind = this.#toolbar.tool?.kind;
    const fells = kind === "disc" && !press.dragged && this.#toolbar.tool?.edits === "objects";
    const object = fells ? this.#view.objectAt(event) : undefined;
    if (object) {
      this.cancel();
      this.onEdit({ remove: object });
    } else if (kind === "disc") {
      this.#finish(this.#drafted(this.#pointer));
    } else if (press.dragged) {
      if (press.drag) this.#shapes.select(this.#shapes.index);
    } else if (kind) {
      const ends = [this.#draft.at(-1), kind === "polygon" ? this.#draft[0] : undefined];
      if (ends.some((end) => this.#apart(event, end) < GRIP))
        this.#finish(this.#drafted(undefined));
      else this.#draft.push(press.from);
      this.redraw();
    } else {
      this.#click(event, press.from);
    }
  }

  /**
   * @param {MouseEvent} event
   * @param {Point} at
   */
  #click(event, at) {
    const shapes = this.#shapes;
    const selected = this.#selected;
    const handle = this.#handleAt(event);
    if (selected && handle) {
      const points = selected.points.toSpliced(handle.index, 1);
      if (
        event.shiftKey &&
        handle.role === "point" &&
        points.length >= LEAST_POINTS[selected.kind]
      ) {
        shapes.setOutline({ ...selected, points }, "new");
        shapes.select(shapes.index);
      }
      return;
    }
    const shown = this.#view.overlays.has("outlines") ? shapes.all : [];
    const hits = [...shown.keys()].filter((i) => this.#touches(outlineOf(shown[i]), at));
    // The latest comes first, and each further click goes to the one beneath.
    shapes.select(hits.at(Math.max(hits.indexOf(shapes.index), 0) - 1) ?? -1);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.target instanceof Element && event.target.matches("input, textarea")) return;
    const erase = event.key === "Delete" || event.key === "Backspace";
    if (event.key === "Escape") {
      if (this.#toolbar.tool) this.#toolbar.choose(undefined);
      else if (!this.busy) this.#shapes.select(-1);
    } else if (event.key === "Enter" && this.#draft.length > 0) {
      this.#finish(this.#drafted(undefined));
    } else if (erase && this.#toolbar.tool) {
      this.#draft.pop();
      this.redraw();
    } else if (erase && !this.busy) {
      this.#shapes.remove();
    } else {
      return;
    }
    event.preventDefault();
  }
}
