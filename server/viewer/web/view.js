// Everything to the right of the form: the map, its overlays and its readouts.
import { atLod, chunkKey, groundAt, readFace } from "terrace-client";
import { byId, element, title } from "./dom.js";
import { Ground } from "./ground.js";
import { Markers, fairnessTable } from "./match.js";
import { Objects } from "./objects.js";
import { rectText } from "./rects.js";
import { Stage } from "./stage.js";

/** @import {Pose} from "./design.js" */
/** @import {Catalog, Chunk, Coord, Ground as Floor, Header, Vector} from "terrace-client" */

const OVERLAYS = {
  objects: "Trees, rocks and the rest",
  outlines: "The outlines of the recipe's shapes",
  wireframe: "The edges of all faces",
  chunks: "Which chunk owns each face",
  walkable: "Green is walkable, yellow a ramp, and red too steep or blocked by an object",
  regions: "Ground of one colour is connected for the recipe's agent (finite maps)",
  spawns: "Spawns, resources, ramps and routes (matches)",
  fairness: "How each player's start compares (matches)",
};
// In chunks around the point looked at.
const LEAST_RADIUS = 1.5;
const WALKING_RADIUS = 3;
const MOST_RADIUS = 5.5;
const MOST_LOD = 8;

export class View {
  /** @type {Set<string>} */ overlays = new Set();
  /** @type {(name: string) => void} */ onOverlay = () => {};
  /** @type {(header: Header) => void} */ onHeader = () => {};
  /** @type {Pose | "overview" | undefined} Where the camera goes when the next map begins. */
  nextPose;
  // The greatest distance across the land, without its rim.
  landSize = 1;

  #root = byId("view", HTMLElement);
  #status = byId("status", HTMLElement);
  stage = new Stage(this.#root);
  #ground = new Ground();
  #markers = new Markers();
  #objects;
  /** @type {Header | undefined} */ #header;
  #roaming = false;
  #objectsStale = false;
  /** @type {Map<string, HTMLInputElement>} */ #boxes = new Map();

  /** @param {Catalog} catalog */
  constructor(catalog) {
    this.#objects = new Objects(catalog);
    this.stage.world.add(this.#ground.group, this.#objects.group, this.#markers.group);
    this.stage.beforeFrame = () => this.#rebuildObjects();
    this.stage.heightAt = (x, z) => this.floorAt(x, z)?.height;
    this.stage.horizon = () => {
      if (!this.#roaming || !this.#header) return Infinity;
      const { radius, lod } = this.focus(this.#header);
      return radius * this.#header.chunkSize * 2 ** lod;
    };
    for (const [name, hint] of Object.entries(OVERLAYS)) {
      const box = element("input", { type: "checkbox" });
      box.onchange = () => {
        this.showOverlays([...this.#boxes].filter(([, each]) => each.checked).map(([key]) => key));
        this.onOverlay(name);
      };
      this.#boxes.set(name, box);
      byId("overlays", HTMLElement).append(element("label", { title: hint }, box, title(name)));
    }
    const probe = byId("probe", HTMLElement);
    /** @type {(event?: PointerEvent) => void} */
    const point = (event) => {
      if (this.stage.eye === undefined) probe.textContent = event ? this.#probe(event) : "";
    };
    this.stage.canvas.onpointermove = (event) => point(event.buttons ? undefined : event);
    this.stage.canvas.onpointerleave = () => point();
  }

  /** @param {string[]} names */
  showOverlays(names) {
    this.overlays = new Set(names.filter((name) => this.#boxes.has(name)));
    for (const [name, box] of this.#boxes) box.checked = this.overlays.has(name);
    this.#ground.setOverlays(this.overlays);
    this.#showMatch();
    this.#changed();
  }

  /** @returns {Header | undefined} */
  get header() {
    return this.#header;
  }

  /** @type {(key: string) => Chunk | undefined} */
  chunkWithKey = (key) => this.#ground.pieces.get(key)?.chunk;
  /** @type {(x: number, z: number) => Floor | undefined} */
  floorAt = (x, z) => this.#header && groundAt(this.#header, x, z, this.chunkWithKey);

  /** @type {(at: Coord) => boolean} Whether a point lies within the map's outline. */
  covers = ({ x, z }) =>
    !this.#header?.halfWidth ||
    (Math.abs(x) < this.#header.halfWidth && Math.abs(z) < this.#header.halfDepth);

  /** @returns {string} */
  get mapId() {
    return this.#header?.mapId ?? "";
  }

  /** @returns {Record<string, string>} The `chunks` and `lod` of a download, unless it has all. */
  get region() {
    if (!this.#roaming || !this.#header) return {};
    const { x, z, radius, lod } = this.focus(this.#header);
    const { min, max } = atLod(this.#header.bounds, lod);
    const reach = radius * Math.SQRT1_2;
    const corners = [-reach, reach].map((step) => ({
      x: Math.max(min.x, Math.min(Math.floor(x + step), max.x)),
      z: Math.max(min.z, Math.min(Math.floor(z + step), max.z)),
    }));
    return { chunks: rectText(corners), ...(lod > 0 && { lod: String(lod) }) };
  }

  /** @param {boolean} busy */
  setBusy(busy) {
    this.#root.ariaBusy = String(busy);
  }

  /**
   * @param {Header} header
   * @param {boolean} roaming
   */
  begin(header, roaming) {
    if (header.chunkSize !== this.#header?.chunkSize) this.prune(() => false);
    if (this.#header && roaming !== this.#roaming) this.nextPose ??= "overview";
    this.#header = header;
    this.#roaming = roaming;
    if (roaming) this.#ground.hideSea();
    const { stage } = this;
    stage.extent = roaming ? Infinity : 2 * Math.max(header.halfWidth, header.halfDepth);
    const farthest = Math.min(
      roaming ? MOST_RADIUS * header.chunkSize * 2 ** MOST_LOD : Infinity,
      16 * Math.max(header.halfWidth, header.halfDepth) || Infinity,
    );
    stage.limit(
      header.levels[Math.floor(header.levels.length / 3)].height,
      header.chunkSize / 16,
      farthest,
    );
    if (this.nextPose === "overview") {
      stage.pose = stage.overview(roaming ? 2 * header.chunkSize : this.landSize);
    } else if (this.nextPose) {
      stage.pose = this.nextPose;
    }
    this.nextPose = undefined;
    this.#showMatch();
    this.onHeader(header);
  }

  /**
   * @param {Header} header
   * @param {Chunk} chunk
   */
  add(header, chunk) {
    this.#ground.add(header, chunk);
    this.setBusy(true);
    this.#status.textContent = this.#totals();
    this.#changed();
  }

  /** @param {(header: Header, chunk: Chunk) => boolean} keep */
  prune(keep) {
    for (const [key, { header, chunk }] of this.#ground.pieces) {
      if (keep(header, chunk)) continue;
      this.#ground.remove(key);
      this.#changed();
    }
  }

  /**
   * @param {Header} header
   * @param {Coord} at
   * @param {number} lod
   * @returns {boolean}
   */
  has(header, at, lod) {
    return this.#ground.pieces.get(chunkKey(at, lod))?.header === header;
  }

  /**
   * @param {Header} header
   * @returns {{x: number, z: number, radius: number, lod: number}} What the camera needs, in chunks
   *   of the finest `lod` of which a few fill the view.
   */
  focus({ chunkSize }) {
    const { x, z, distance } = this.stage.pose;
    const doublings = Math.ceil(Math.log2(distance / (1.01 * MOST_RADIUS * chunkSize)));
    const lod = Math.max(0, Math.min(doublings, MOST_LOD));
    const size = chunkSize * 2 ** lod;
    const least = this.stage.eye === undefined ? LEAST_RADIUS : WALKING_RADIUS;
    const radius = Math.max(least, Math.min((1.1 * distance) / size, MOST_RADIUS));
    return { x: x / size, z: z / size, radius, lod };
  }

  /** @param {Header} header */
  done(header) {
    if (!this.#roaming) this.#ground.extendSea(header);
    this.#status.textContent = this.#totals();
    this.#status.title = `Map ${header.mapId}`;
    this.stage.redraw();
    this.setBusy(false);
  }

  /**
   * @param {MouseEvent} event
   * @returns {Vector | undefined} The ground under the pointer, or else the lowest level there.
   */
  groundAt(event) {
    const lowest = this.#header?.levels[0].height;
    if (lowest === undefined) return undefined;
    return this.#pick(event)?.point ?? this.stage.pickLevel(event, lowest);
  }

  /**
   * @param {MouseEvent} event
   * @returns {number} The level of the ground under the pointer, or else the lowest.
   */
  levelAt(event) {
    const hit = this.#pick(event);
    const piece = hit && this.#ground.pieces.get(hit.object.name);
    return piece ? readFace(piece.chunk.faces[hit.faceIndex ?? 0]).level : 0;
  }

  /**
   * @param {MouseEvent} event
   * @returns {ReturnType<Objects["identify"]> | undefined} Unless the ground hides it.
   */
  objectAt(event) {
    this.#rebuildObjects();
    this.#objects.group.updateMatrixWorld();
    const hit = this.stage.pick(event, this.#objects.group.children);
    const inSight = hit && hit.distance <= (this.#pick(event)?.distance ?? Infinity);
    return inSight ? this.#objects.identify(hit) : undefined;
  }

  /**
   * @param {{x: number, y?: number, z: number}} point With no height, it lies on the ground.
   * @returns {{x: number, y: number} | undefined} In pixels.
   */
  toScreen({ x, y, z }) {
    if (!this.#header) return undefined;
    return this.stage.toScreen(x, y ?? this.floorAt(x, z)?.height ?? this.#header.levels[0].height, z);
  }

  /**
   * @param {MouseEvent} event
   * @returns {ReturnType<Stage["pick"]>}
   */
  #pick(event) {
    return this.stage.pick(
      event,
      [...this.#ground.pieces.values()].map(({ mesh }) => mesh),
    );
  }

  #changed() {
    this.#objectsStale = true;
    this.stage.redraw();
  }

  #rebuildObjects() {
    if (!this.#objectsStale) return;
    this.#objectsStale = false;
    this.#objects.rebuild(
      [...this.#ground.pieces.values()],
      this.overlays.has("objects"),
      this.overlays.has("walkable"),
    );
  }

  #showMatch() {
    const header = this.#header;
    const match = header?.match;
    this.#markers.show(
      this.overlays.has("spawns") ? match : undefined,
      (header?.chunkSize ?? 0) / 64,
    );
    const panel = byId("fairness", HTMLElement);
    panel.hidden = !match || !this.overlays.has("fairness");
    panel.replaceChildren(...(match ? [fairnessTable(match)] : []));
    const unusable = { spawns: !match, fairness: !match, regions: header?.halfWidth === 0 };
    for (const [name, disabled] of Object.entries(unusable))
      Object.assign(this.#boxes.get(name) ?? {}, { disabled });
  }

  /** @returns {string} */
  #totals() {
    const totals = { chunks: 0, triangles: 0, objects: 0 };
    for (const { header, chunk } of this.#ground.pieces.values()) {
      if (header !== this.#header) continue;
      totals.chunks += 1;
      totals.triangles += chunk.faces.length;
      totals.objects += chunk.placements.types.length;
    }
    return Object.entries(totals)
      .map(([name, count]) => `${count.toLocaleString("en")} ${name}`)
      .join(" · ");
  }

  /**
   * @param {MouseEvent} event
   * @returns {string} What lies under the pointer.
   */
  #probe(event) {
    const hit = this.#pick(event);
    const piece = hit && this.#ground.pieces.get(hit.object.name);
    if (!hit || !piece) return "";
    const { levels, themes } = piece.header;
    const face = readFace(piece.chunk.faces[hit.faceIndex ?? 0]);
    const facts = [
      `x ${hit.point.x.toFixed(1)}, y ${hit.point.y.toFixed(1)}, z ${hit.point.z.toFixed(1)}`,
      `${levels[face.level].biome}${face.wall ? " wall" : face.ramp ? " ramp" : ""}`,
      ...(face.surface ? [face.surface] : []),
      `level ${face.level}`,
    ];
    return [...facts, ...(themes.length > 1 ? [themes[face.theme]] : [])].join(" · ");
  }
}
