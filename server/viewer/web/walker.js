// A character on the ground, as large and as able as the recipe's agent. Terrain is a height field,
// so a wall is where the ground ahead is suddenly higher.
import { chunkKey } from "terrace-client";

/** @import {Header} from "terrace-client" */
/** @import {View} from "./view.js" */

// In metres, and seconds.
const STRIDE = 0.05;
const GRAVITY = 20;
// What it tries when the way is blocked, in radians from where it wants to go.
const SWERVES = [0, 0.5, -0.5, 1, -1, 1.35, -1.35];

export class Walker {
  x = 0;
  y = 0;
  z = 0;
  heading = 0;
  #fall = 0;
  #view;
  #header;
  #maxStep;
  #gradient;

  /**
   * @param {View} view
   * @param {Header} header
   */
  constructor(view, header) {
    const { radius, maxSlope, maxStep = 0 } = header.recipe.agent;
    this.#view = view;
    this.#header = header;
    this.radius = Math.max(radius, STRIDE);
    this.#maxStep = maxStep + 0.01;
    this.#gradient = Math.tan((Math.min(maxSlope, 80) * Math.PI) / 180);
  }

  /**
   * Stands on the nearest free ground, or else on the point itself.
   * @param {number} x
   * @param {number} z
   * @returns {boolean} False while there is no ground there.
   */
  land(x, z) {
    const below = this.#view.floorAt(x, z);
    if (!below) return false;
    Object.assign(this, { x, y: below.height, z });
    // A sunflower's spiral tries every square spacing once.
    for (let seed = 0; seed < 20_000; ++seed) {
      const away = (Math.sqrt(seed) * this.#header.chunkSize) / 128;
      const at = { x: x + away * Math.sin(2.4 * seed), z: z + away * Math.cos(2.4 * seed) };
      const floor = this.#view.floorAt(at.x, at.z);
      if (!floor?.walkable || this.#outsideObjects(at).moved > 0) continue;
      Object.assign(this, at, { y: floor.height });
      break;
    }
    return true;
  }

  /**
   * @param {number} heading It walks along (sin, 0, cos) of this, and slides along what is in the way.
   * @param {number} metres
   */
  walk(heading, metres) {
    this.heading = heading;
    for (let left = metres; left > 0; left -= STRIDE) {
      const stride = Math.min(left, STRIDE);
      if (!SWERVES.some((by) => this.#step(heading + by, stride * Math.cos(by)))) return;
    }
  }

  /** @param {number} seconds */
  settle(seconds) {
    const floor = this.#view.floorAt(this.x, this.z)?.height ?? this.y;
    this.#fall = this.y > floor ? this.#fall + GRAVITY * seconds : 0;
    this.y = Math.max(floor, this.y - this.#fall * seconds);
  }

  /**
   * @param {number} heading
   * @param {number} metres
   * @returns {boolean} Whether the way was free.
   */
  #step(heading, metres) {
    const { floorAt } = this.#view;
    const aim = { x: this.x + metres * Math.sin(heading), z: this.z + metres * Math.cos(heading) };
    const { x, z } = this.#outsideObjects(aim);
    // Between two objects, one pushes it into the other.
    if (this.#outsideObjects({ x, z }).moved > metres / 2) return false;
    const floor = floorAt(x, z);
    /** @type {(distance: number) => number} */
    const highest = (distance) => this.y + this.#maxStep + distance * this.#gradient;
    if (!floor || floor.height > highest(metres)) return false;
    if (floor.water && !floorAt(this.x, this.z)?.water) return false;
    for (const side of [heading - 0.7, heading, heading + 0.7]) {
      const ahead = floorAt(x + this.radius * Math.sin(side), z + this.radius * Math.cos(side));
      if (!ahead || ahead.height > highest(this.radius + metres)) return false;
    }
    // Down a slope it keeps its feet on the ground.
    const grounded = floor.height > this.y - metres * this.#gradient;
    Object.assign(this, { x, y: grounded ? floor.height : this.y, z });
    return true;
  }

  /**
   * @param {{x: number, z: number}} point
   * @returns {{x: number, z: number, moved: number}} The point, pushed out of the object that it is deepest in.
   */
  #outsideObjects({ x, z }) {
    const { chunkSize } = this.#header;
    let outside = { x, z, moved: 0 };
    // Those of the four nearest chunks.
    for (let k = 0; k < 4; ++k) {
      const at = { x: Math.round(x / chunkSize) - (k & 1), z: Math.round(z / chunkSize) - (k >> 1) };
      const placements = this.#view.chunkWithKey(chunkKey(at))?.placements;
      const [u, v] = [x - at.x * chunkSize, z - at.z * chunkSize];
      placements?.radii.forEach((radius, i) => {
        const [dx, dz] = [placements.positions[3 * i] - u, placements.positions[3 * i + 2] - v];
        const apart = Math.sqrt(dx * dx + dz * dz) || STRIDE;
        const moved = radius > 0 ? radius + this.radius - apart : 0;
        if (moved > outside.moved) outside = { x: x - (dx * moved) / apart, z: z - (dz * moved) / apart, moved };
      });
    }
    return outside;
  }
}
