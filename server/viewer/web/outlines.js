// Shapes' outlines and handles, laid on the ground and drawn as SVG over the map.
import { between, border, circleAround, distance, heading, sides, towards } from "./shapes.js";

/** @import {Outline, Point} from "./shapes.js" */
/** @import {View} from "./view.js" */
/**
 * @typedef {{role: "point" | "middle" | "radius", index: number, at: Point}} Handle A middle lies
 *   halfway to the point `index` from the one before it.
 */

// A side is laid on the ground in at most this many pieces.
const MOST_PIECES = 64;
// Pixels that keep the handle of a small radius from under the handle of its centre.
const LEAST_HANDLE_GAP = 18;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @returns {SVGElement}
 */
function svg(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/**
 * @param {Outline} outline
 * @param {number} pixelSize In metres.
 * @returns {Handle[]} Those to prefer where they overlap come first.
 */
export function handlesOf({ kind, points, radius }, pixelSize) {
  /** @type {Handle[]} */
  const handles = points.map((at, index) => ({ role: "point", index, at }));
  if (kind !== "polygon") {
    const angle = kind === "path" ? heading(points[1], points[0]) + Math.PI / 2 : 0;
    const away = Math.max(radius, LEAST_HANDLE_GAP * pixelSize);
    handles.push({ role: "radius", index: 0, at: towards(points[0], angle, away) });
  }
  sides(points, kind === "polygon").forEach(([a, b], i) =>
    handles.push({ role: "middle", index: i + 1, at: between(a, b, 0.5) }),
  );
  return handles;
}

export class Outlines {
  #root = svg("svg", { id: "outlines", "aria-hidden": "true" });
  #view;

  /** @param {View} view */
  constructor(view) {
    this.#view = view;
    view.stage.canvas.after(this.#root);
  }

  /**
   * @param {Outline[]} others
   * @param {Outline | undefined} active The one that is selected or being drawn.
   * @param {Handle[]} handles
   */
  draw(others, active, handles) {
    const { pose, reach } = this.#view.stage;
    const step = pose.distance / 150;
    const near = others.filter((outline) => {
      const { center, radius } = circleAround(outline);
      return distance(center, pose) < radius + reach;
    });
    const lines = near.map((outline) => this.#trace(border(outline, step), step)).join("");
    const line = active ? this.#trace(border(active, step), step) : "";
    const dots = handles.toReversed().flatMap(({ role, at }) => {
      const spot = this.#view.toScreen(at);
      const r = role === "middle" ? 3.5 : 5.5;
      return spot ? [svg("circle", { class: role, cx: spot.x, cy: spot.y, r })] : [];
    });
    this.#root.replaceChildren(
      svg("path", { class: "shadow", d: lines + line }),
      svg("path", { class: "others", d: lines }),
      svg("path", { class: "active", d: line }),
      ...dots,
    );
  }

  /**
   * @param {Point[]} ring
   * @param {number} step
   * @returns {string} SVG path data, with gaps where the ring is behind the camera.
   */
  #trace(ring, step) {
    let data = "";
    let joined = false;
    /** @type {(at: Point) => void} */
    const visit = (at) => {
      const spot = this.#view.toScreen(at);
      if (spot) data += `${joined ? "L" : "M"}${spot.x.toFixed(1)} ${spot.y.toFixed(1)}`;
      joined = spot !== undefined;
    };
    for (const [a, b] of sides(ring, true)) {
      const pieces = Math.max(1, Math.min(Math.round(distance(a, b) / step), MOST_PIECES));
      for (let i = 0; i < pieces; ++i) visit(between(a, b, i / pieces));
    }
    visit(ring[0]);
    return data;
  }
}
