// Decodes a chunk. Field numbers are those of chunk.proto, which never change.
import { Fields, Reader } from "./protobuf.js";

/** @import {Coord} from "./header.js" */

/**
 * @typedef {{positions: Int16Array, indices: Uint16Array, faces: Uint16Array}} Geometry
 * @typedef {{ids: BigUint64Array, types: number[], positions: Float32Array, yaws: Float32Array,
 *   scales: Float32Array, radii: Float32Array}} Placements
 * @typedef {Geometry & {key: string, coord: Coord, lod: number, hash: string, colors: Uint8Array,
 *   navigation: Uint16Array, placements: Placements, collision: Geometry}} Chunk
 *   The arrays of a part that was not asked for are empty.
 * @typedef {{level: number, wall: boolean, ramp: boolean, walkable: boolean, theme: number,
 *   water: boolean, surface: "river" | "lake" | "road" | "crossing" | "pad" | undefined}} Face
 */
/**
 * @typedef {object} Decoder `MeshoptDecoder` of the package meshoptimizer, once it is ready.
 * @property {(to: Uint8Array, count: number, size: number, from: Uint8Array) => void} decodeVertexBuffer
 * @property {(to: Uint8Array, count: number, size: number, from: Uint8Array) => void} decodeIndexBuffer
 */

const MOST_VERTICES = 65536;
/** @type {Face["surface"][]} */
const SURFACES = [undefined, "river", "lake", "road", "crossing", "pad"];

/**
 * @param {Coord} at
 * @param {number} lod
 * @returns {string} Tells a chunk from all others of its map.
 */
export function chunkKey({ x, z }, lod = 0) {
  return lod > 0 ? `${x},${z} at lod ${lod}` : `${x},${z}`;
}

/**
 * @param {number} bits An entry of `Chunk.faces`.
 * @returns {Face} Natural ground has no surface.
 */
export function readFace(bits) {
  const kind = (bits >> 5) & 3;
  return {
    level: bits & 31,
    wall: kind === 1,
    ramp: kind === 2,
    walkable: (bits & 128) !== 0,
    theme: (bits >> 8) & 15,
    water: (bits & 4096) !== 0,
    surface: SURFACES[bits >> 13],
  };
}

/**
 * @param {Fields} arrays A CompactArrays.
 * @param {number} vertices
 * @param {number} faces
 * @param {Decoder | undefined} decoder
 * @returns {Geometry & {colors: Uint8Array, navigation: Uint16Array}}
 */
function expand(arrays, vertices, faces, decoder) {
  if (vertices > MOST_VERTICES || faces > MOST_VERTICES) throw new Error("A chunk is damaged.");
  /** @type {(field: number, count: number, size: number, codec?: keyof Decoder) => ArrayBuffer} */
  const decode = (field, count, size, codec = "decodeVertexBuffer") => {
    if (!arrays.has(field)) return new ArrayBuffer(0);
    if (!decoder) throw new Error("A compact chunk needs meshoptimizer's decoder.");
    const bytes = new Uint8Array(count * size);
    decoder[codec](bytes, count, size, arrays.bytes(field));
    return bytes.buffer;
  };
  const turned = new Uint16Array(decode(2, 3 * faces, 2, "decodeIndexBuffer"));
  const firsts = arrays.bytes(3);
  const styles = new Uint32Array(decode(4, faces, 4));
  const styleFaces = arrays.array(5, Uint16Array);
  const styleColors = arrays.bytes(6);
  return {
    positions: new Int16Array(decode(1, vertices, 8)).filter((_, i) => i % 4 !== 3),
    indices: turned.map((_, corner) => {
      const face = Math.floor(corner / 3);
      return turned[3 * face + ((corner + ((firsts[face >> 2] >> (2 * (face & 3))) & 3)) % 3)];
    }),
    faces: new Uint16Array(arrays.has(5) ? faces : 0).map((_, face) => styleFaces[styles[face]]),
    colors: new Uint8Array(arrays.has(6) ? 3 * faces : 0).map(
      (_, i) => styleColors[3 * styles[Math.floor(i / 3)] + (i % 3)],
    ),
    navigation: Uint16Array.from(new Uint32Array(decode(7, faces, 4))),
  };
}

/**
 * @param {Fields} message
 * @param {number} first The field number of the positions.
 * @returns {Geometry}
 */
function readGeometry(message, first) {
  return {
    positions: message.array(first, Int16Array),
    indices: message.array(first + 1, Uint16Array),
    faces: message.array(first + 2, Uint16Array),
  };
}

/**
 * @param {Fields} message
 * @returns {Placements}
 */
function readPlacements(message) {
  const types = [];
  for (const from = new Reader(message.bytes(2)); !from.done; ) types.push(from.varint());
  return {
    ids: message.array(1, BigUint64Array),
    types,
    positions: message.array(3, Float32Array),
    yaws: message.array(4, Float32Array),
    scales: message.array(5, Float32Array),
    radii: message.array(6, Float32Array),
  };
}

/** @type {(geometry: Geometry) => boolean} */
const fits = ({ positions, indices, faces }) =>
  indices.length === 3 * faces.length && indices.every((i) => 3 * i + 2 < positions.length);

/**
 * Throws if the bytes are not a chunk whose arrays fit each other.
 * @param {Uint8Array} bytes A serialised Chunk, as /v1/chunk gives it.
 * @param {Decoder} [decoder] For the compact encoding.
 * @returns {Chunk}
 */
export function decodeChunk(bytes, decoder) {
  const message = new Fields(bytes);
  if (message.bytes(2).length !== 8) throw new Error("This is not a chunk.");
  const coord = { x: message.message(1).signed(1), z: message.message(1).signed(2) };
  const lod = message.number(13);
  const light = message.message(14);
  const chunk = {
    key: chunkKey(coord, lod),
    coord,
    lod,
    hash: message.array(2, BigUint64Array)[0].toString(16).padStart(16, "0"),
    ...readGeometry(message, 6),
    colors: message.array(9, Uint8Array),
    navigation: message.array(11, Uint16Array),
    ...(message.has(12) && expand(message.message(12), message.number(4), message.number(5), decoder)),
    placements: readPlacements(message.message(10)),
    collision: light.has(6)
      ? expand(light.message(6), light.number(1), light.number(2), decoder)
      : readGeometry(light, 3),
  };
  const { ids, types, positions, yaws, scales, radii } = chunk.placements;
  const counts = [types.length, positions.length / 3, yaws.length, scales.length, radii.length];
  const colored = chunk.colors.length === 0 || chunk.colors.length === 3 * message.number(5);
  if (!fits(chunk) || !fits(chunk.collision) || !colored || counts.some((n) => n !== ids.length)) {
    throw new Error(`Chunk ${chunk.key} is damaged.`);
  }
  return chunk;
}
