// The meshes of the chunks on show.
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  FrontSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  PlaneGeometry,
  SRGBColorSpace,
} from "three";
import { CSS2DObject } from "three/addons/renderers/CSS2DRenderer.js";
import { makeMesh, readFace } from "terrace-client";
import { element } from "./dom.js";

/** @import {Chunk, Header} from "terrace-client" */
/** @typedef {{header: Header, chunk: Chunk, mesh: Mesh, wires: Mesh, brinks: LineSegments,
 *   tag: CSS2DObject, colors: Float32Array}} Piece */

// Pushed back a little, so that the wireframe is drawn over it.
const SURFACE = new MeshLambertMaterial({
  vertexColors: true,
  shadowSide: FrontSide,
  polygonOffset: true,
  polygonOffsetFactor: 1,
  polygonOffsetUnits: 1,
});
const WIRES = new MeshBasicMaterial({
  color: "#10151c",
  wireframe: true,
  transparent: true,
  opacity: 0.2,
});
const BRINKS = new LineBasicMaterial({ color: "#10151c", transparent: true, opacity: 0.3 });
const WALKABLE = new Color("#4fd67a");
const RAMP = new Color("#ffd43b");
const BLOCKED = new Color("#e8453c");
const WATER = new Color("#33415c");
const REGIONS = Array.from({ length: 24 }, (_, i) =>
  new Color().setHSL(0.3 + i * 0.381, 0.7, 0.55, SRGBColorSpace),
);

/**
 * A wall that faces away cannot be seen, so a line along its top keeps the two terraces apart.
 * @param {Chunk} chunk
 * @returns {number[]} Pairs of corners, as places in `chunk.indices`.
 */
function findBrinks({ faces, indices, positions }) {
  /** @type {(corner: number, axis: number) => number} */
  const at = (corner, axis) => positions[3 * indices[corner] + axis];
  /** @type {number[]} */
  const ends = [];
  faces.forEach((bits, face) => {
    if (!readFace(bits).wall) return;
    const [low, middle, high] = [0, 1, 2].map((k) => 3 * face + k).sort((a, b) => at(a, 1) - at(b, 1));
    if (2 * at(middle, 1) > at(low, 1) + at(high, 1)) ends.push(middle, high);
  });
  return ends;
}

export class Ground {
  group = new Group();
  /** @type {Map<string, Piece>} */ pieces = new Map();
  /** @type {Set<string>} */ #overlays = new Set();
  #sea = new Mesh(
    new PlaneGeometry(2, 2, 16, 16).rotateX(-Math.PI / 2),
    new MeshLambertMaterial({ depthWrite: false }),
  );

  constructor() {
    // Drawn first and without depth, it lies behind the map's own water.
    Object.assign(this.#sea, { visible: false, renderOrder: -1 });
    this.group.add(this.#sea);
  }

  /**
   * Replaces the chunk at the same coordinates, if there is one.
   * @param {Header} header
   * @param {Chunk} chunk
   */
  add(header, chunk) {
    const { key } = chunk;
    this.remove(key);
    const { position, positions, normals, colors } = makeMesh(header, chunk);
    const geometry = new BufferGeometry();
    geometry.setAttribute("position", new BufferAttribute(positions, 3));
    geometry.setAttribute("normal", new BufferAttribute(normals, 3));
    geometry.setAttribute("color", new BufferAttribute(new Float32Array(colors.length), 3));
    geometry.computeBoundingBox();

    const mesh = new Mesh(geometry, SURFACE);
    mesh.name = key;
    mesh.castShadow = mesh.receiveShadow = true;
    mesh.position.copy(position);
    const wires = new Mesh(geometry, WIRES);
    const lines = new BufferGeometry().setIndex(chunk.lod === 0 ? findBrinks(chunk) : []);
    lines.setAttribute("position", geometry.getAttribute("position"));
    const brinks = new LineSegments(lines, BRINKS);
    const tag = new CSS2DObject(element("span", { className: "tag" }, key));
    geometry.boundingBox?.getCenter(tag.position);
    mesh.visible = chunk.faces.length > 0;
    const piece = { header, chunk, mesh, wires, brinks, tag, colors };
    this.#paint(piece);
    this.pieces.set(key, piece);
    this.group.add(mesh.add(wires, brinks, tag));
  }

  /** @param {string} key */
  remove(key) {
    const piece = this.pieces.get(key);
    piece?.tag.removeFromParent();
    piece?.mesh.removeFromParent();
    piece?.mesh.geometry.dispose();
    piece?.brinks.geometry.dispose();
    this.pieces.delete(key);
  }

  /** @param {Set<string>} overlays */
  setOverlays(overlays) {
    this.#overlays = overlays;
    for (const piece of this.pieces.values()) this.#paint(piece);
  }

  /**
   * Carries the sea on to the horizon, if that is what lies in a corner of the map.
   * @param {Header} header
   */
  extendSea(header) {
    const piece = [...this.pieces.values()].findLast((each) => each.chunk.faces.length > 0);
    const chunk = piece?.chunk;
    const face = chunk?.faces.findLastIndex((bits) => !readFace(bits).wall) ?? -1;
    const corner = chunk && face >= 0 ? readFace(chunk.faces[face]) : undefined;
    this.#sea.visible = header.halfWidth > 0 && corner?.water === true && corner.level === 0;
    if (!piece || !chunk || !this.#sea.visible) return;
    // Colour jitter moves single faces, so the one of median brightness speaks for the sea.
    const { colors } = chunk;
    /** @type {(i: number) => number} */
    const brightness = (i) => colors[3 * i] + colors[3 * i + 1] + colors[3 * i + 2];
    const alike = [...chunk.faces.keys()].filter((i) => chunk.faces[i] === chunk.faces[face]);
    const median = alike.sort((a, b) => brightness(a) - brightness(b))[alike.length >> 1];
    this.#tint(piece, median, this.#sea.material.color, false);
    this.#sea.position.y = header.levels[0].height;
    this.#sea.scale.setScalar(60 * Math.max(header.halfWidth, header.halfDepth));
  }

  hideSea() {
    this.#sea.visible = false;
  }

  /**
   * @param {Piece} piece
   * @param {number} index A face.
   * @param {Color} color Receives the result.
   * @param {boolean} checkered
   * @returns {Color}
   */
  #tint({ chunk, colors }, index, color, checkered) {
    color.fromArray(colors, 9 * index);
    const regions = this.#overlays.has("regions") && chunk.navigation.length > 0;
    if (regions || this.#overlays.has("walkable")) {
      const face = readFace(chunk.faces[index]);
      const region = chunk.navigation[index] & 0x1fff;
      if (face.water) color.copy(WATER);
      else if (regions) color.copy(region === 0 ? WATER : REGIONS[(region - 1) % REGIONS.length]);
      else color.lerp(!face.walkable ? BLOCKED : face.ramp ? RAMP : WALKABLE, 0.8);
    }
    return checkered ? color.multiplyScalar(0.55) : color;
  }

  /** @param {Piece} piece */
  #paint(piece) {
    const { chunk, mesh, wires, tag } = piece;
    wires.visible = this.#overlays.has("wireframe");
    tag.visible = this.#overlays.has("chunks");
    const checkered = tag.visible && ((chunk.coord.x + chunk.coord.z) & 1) === 1;
    const colors = mesh.geometry.getAttribute("color");
    const color = new Color();
    for (let face = 0; face < chunk.faces.length; ++face) {
      this.#tint(piece, face, color, checkered);
      for (let k = 0; k < 3; ++k) color.toArray(colors.array, 9 * face + 3 * k);
    }
    colors.needsUpdate = true;
  }
}
