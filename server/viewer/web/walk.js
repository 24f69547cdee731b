// Puts a character on the map, with the keys to move it and the camera behind it.
import { CapsuleGeometry, Mesh, MeshLambertMaterial } from "three";
import { byId } from "./dom.js";
import { Walker } from "./walker.js";

/** @import {Header} from "terrace-client" */
/** @import {Pose} from "./design.js" */
/** @import {View} from "./view.js" */

// Metres a second.
const WALKING = 6;
const RUNNING = 15;
// After a longer frame, the character does not make up for all the time.
const LONGEST_FRAME_SECONDS = 0.25;
// Each key's way: to the right, and ahead.
/** @type {Record<string, [number, number]>} */
// prettier-ignore
const KEYS = {
  KeyW: [0, 1], KeyS: [0, -1], KeyA: [-1, 0], KeyD: [1, 0],
  ArrowUp: [0, 1], ArrowDown: [0, -1], ArrowLeft: [-1, 0], ArrowRight: [1, 0],
};
const HINT = "W, A, S and D walk, and Shift runs. Drag to look around. G or Esc ends the walk.";

class Walk {
  /** @type {Set<string>} */ pressed = new Set();
  running = false;
  /** @type {Walker | undefined} */ #walker;
  /** @type {Header | undefined} The map that it landed on. */ #header;
  #body = new Mesh(new CapsuleGeometry(1, 2), new MeshLambertMaterial({ color: "#e8453c" }));
  #frame = 0;
  #time = performance.now();
  #view;
  #before;

  /**
   * @param {View} view
   * @param {{x: number, z: number}} at
   */
  constructor(view, { x, z }) {
    this.#view = view;
    this.#before = view.stage.pose;
    Object.assign(this.#body, { castShadow: true, visible: false });
    view.stage.world.add(this.#body);
    view.stage.eye = view.floorAt(x, z)?.height ?? 0;
    // The camera keeps to its least distance.
    view.stage.pose = { ...this.#before, x, z, distance: 0.01, pitch: 1.25 };
    this.#tick();
  }

  end() {
    const { stage } = this.#view;
    cancelAnimationFrame(this.#frame);
    this.#body.removeFromParent().geometry.dispose();
    stage.eye = undefined;
    stage.pose = { ...stage.pose, distance: this.#before.distance, pitch: this.#before.pitch };
  }

  #tick = () => {
    this.#frame = requestAnimationFrame(this.#tick);
    const seconds = Math.min((performance.now() - this.#time) / 1000, LONGEST_FRAME_SECONDS);
    this.#time = performance.now();
    const { header, stage } = this.#view;
    const { pose } = stage;
    if (header && header !== this.#header) {
      // The chunks of the map before stay on show until the new ones are there.
      if (byId("view", HTMLElement).ariaBusy === "true") return;
      const walker = new Walker(this.#view, header);
      if (!walker.land(pose.x, pose.z)) {
        byId("probe", HTMLElement).textContent = "There is no ground here. Right-drag to move the view.";
        return;
      }
      [this.#walker, this.#header] = [walker, header];
    }
    const walker = this.#walker;
    if (!walker) return;
    const [right, ahead] = [0, 1].map((axis) =>
      [...this.pressed].reduce((sum, code) => sum + KEYS[code][axis], 0),
    );
    if (right !== 0 || ahead !== 0) {
      walker.walk(pose.yaw + Math.atan2(right, -ahead), seconds * (this.running ? RUNNING : WALKING));
    }
    walker.settle(seconds);
    this.#show(walker, pose);
  };

  /**
   * @param {Walker} walker
   * @param {Pose} pose
   */
  #show({ x, y, z, radius }, pose) {
    const { stage, floorAt } = this.#view;
    const eye = y + 3.5 * radius;
    if (stage.eye === eye && Math.hypot(pose.x - x, pose.z - z) < 1e-4) return;
    this.#body.visible = true;
    this.#body.scale.setScalar(radius);
    this.#body.position.set(x, y + 2 * radius, z);
    stage.eye = eye;
    stage.pose = { ...pose, x, z };
    const floor = floorAt(x, z);
    const facts = [`x ${x.toFixed(1)}, y ${y.toFixed(1)}, z ${z.toFixed(1)}`];
    if (floor) facts.push(`${floor.biome}${floor.ramp ? " ramp" : ""}`, `level ${floor.level}`);
    byId("probe", HTMLElement).textContent = facts.join(" · ");
  }
}

/** @param {View} view */
export function connectWalking(view) {
  /** @type {Walk | undefined} */ let walk;
  /** @type {PointerEvent | undefined} */ let pointer;
  const button = byId("walk", HTMLButtonElement);
  const { canvas } = view.stage;

  button.onclick = () => {
    const hit = pointer && view.groundAt(pointer);
    walk?.end();
    walk = walk ? undefined : new Walk(view, hit && view.covers(hit) ? hit : view.stage.pose);
    button.ariaPressed = String(walk !== undefined);
    byId("hint", HTMLElement).textContent = walk ? HINT : "";
    canvas.focus();
  };
  canvas.addEventListener("pointermove", (event) => (pointer = event));
  canvas.addEventListener("pointerleave", () => (pointer = undefined));
  /** @type {(event: KeyboardEvent) => void} */
  const onKey = (event) => {
    const down = event.type === "keydown";
    const typing = event.target instanceof Element && event.target.matches("input:not([type=checkbox]), textarea, select");
    if (down && (typing || event.ctrlKey || event.metaKey || event.altKey)) return;
    if (down && !event.repeat && (event.code === "KeyG" || (walk && event.code === "Escape"))) button.click();
    if (!walk) return;
    walk.running = event.shiftKey;
    if (!KEYS[event.code]) return;
    // Otherwise the arrows would also pan the camera.
    event.stopPropagation();
    if (down) walk.pressed.add(event.code);
    else walk.pressed.delete(event.code);
  };
  addEventListener("keydown", onKey, { capture: true });
  addEventListener("keyup", onKey, { capture: true });
  addEventListener("blur", () => walk?.pressed.clear());
}
