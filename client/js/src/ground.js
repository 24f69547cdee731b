// Looks up the ground on decoded chunks, as QuerySurface does on the server.
import { chunkKey, readFace } from "./chunk.js";

/** @import {Chunk, Face, Geometry} from "./chunk.js" */
/** @import {Header} from "./header.js" */
/** @typedef {Face & {height: number, biome: string}} Ground */

// Faces are sorted into square cells of this many steps, which is two point spacings.
const CELL_STEPS = 512;

/** @type {WeakMap<Geometry, Map<number, number[]>>} */
const grids = new WeakMap();
/** @type {(steps: number) => number} */
const cellOf = (steps) => Math.floor(steps / CELL_STEPS);
/** @type {(column: number, row: number) => number} */
const cellKey = (column, row) => 1024 * row + column;

/**
 * @param {Geometry} geometry
 * @returns {Map<number, number[]>} The faces that may cover each cell.
 */
function makeGrid({ positions, indices, faces }) {
  const grid = new Map();
  /** @type {(face: number, axis: number) => number[]} */
  const span = (face, axis) => {
    const steps = [0, 1, 2].map((k) => positions[3 * indices[3 * face + k] + axis]);
    return [cellOf(Math.min(...steps)), cellOf(Math.max(...steps))];
  };
  faces.forEach((bits, face) => {
    if (readFace(bits).wall) return;
    const [west, east] = span(face, 0);
    const [north, south] = span(face, 2);
    for (let row = north; row <= south; ++row) {
      for (let column = west; column <= east; ++column) {
        const key = cellKey(column, row);
        if (!grid.has(key)) grid.set(key, []);
        grid.get(key).push(face);
      }
    }
  });
  return grid;
}

/**
 * All three numbers are in the steps of `positions`.
 * @param {Geometry} geometry
 * @param {number} face
 * @param {number} x
 * @param {number} z
 * @returns {number} -Infinity where the face does not cover the point.
 */
function heightOn({ positions: p, indices }, face, x, z) {
  const [a, b, c] = [3 * indices[3 * face], 3 * indices[3 * face + 1], 3 * indices[3 * face + 2]];
  // Barycentric weights, which are all positive inside a face that looks up.
  const u = (p[c] - x) * (p[b + 2] - z) - (p[b] - x) * (p[c + 2] - z);
  const v = (p[a] - x) * (p[c + 2] - z) - (p[c] - x) * (p[a + 2] - z);
  const w = (p[b] - x) * (p[a + 2] - z) - (p[a] - x) * (p[b + 2] - z);
  const inside = u >= 0 && v >= 0 && w >= 0 && u + v + w > 0;
  return inside ? (u * p[a + 1] + v * p[b + 1] + w * p[c + 1]) / (u + v + w) : -Infinity;
}

/**
 * The face that a ray straight down meets first. A chunk with no geometry counts by its collision part.
 * @param {Header} header
 * @param {number} x On the map, in metres.
 * @param {number} z
 * @param {(key: string) => Chunk | undefined} chunkWithKey
 * @returns {Ground | undefined} Nothing where no ordinary chunk is held.
 */
export function groundAt({ chunkSize, overhang, unit, heightUnit, levels }, x, z, chunkWithKey) {
  if (!(Math.abs(x) + Math.abs(z) < 1e9 * chunkSize)) return undefined;
  let [top, bits] = [-Infinity, 0];
  // Near its border, the face over a point may belong to a neighbouring chunk.
  for (let j = Math.floor((z - overhang) / chunkSize); j * chunkSize <= z + overhang; ++j) {
    for (let i = Math.floor((x - overhang) / chunkSize); i * chunkSize <= x + overhang; ++i) {
      const chunk = chunkWithKey(chunkKey({ x: i, z: j }));
      if (!chunk) continue;
      const geometry = chunk.faces.length > 0 ? chunk : chunk.collision;
      if (!grids.has(geometry)) grids.set(geometry, makeGrid(geometry));
      const [u, v] = [(x - i * chunkSize) / unit, (z - j * chunkSize) / unit];
      for (const face of grids.get(geometry)?.get(cellKey(cellOf(u), cellOf(v))) ?? []) {
        const height = heightOn(geometry, face, u, v);
        if (height > top) [top, bits] = [height, geometry.faces[face]];
      }
    }
  }
  if (top === -Infinity) return undefined;
  const face = readFace(bits);
  return { ...face, height: top * heightUnit, biome: levels[face.level]?.biome ?? "" };
}
