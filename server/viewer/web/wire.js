// Reads the parts of GenerateMapResponse that the viewer shows. Field numbers are those of
// proto/terrace/v1, which never change.
import { PbfReader } from "pbf";

/**
 * @typedef {{x: number, y: number, z: number}} Vector
 * @typedef {{x: number, z: number}} Coord
 * @typedef {{min: Coord, max: Coord}} Rect
 * @typedef {{biome: string, height: number, water: boolean}} Level
 * @typedef {{type: string, count: number, nearest: number, mean: number}} Access
 * @typedef {{player: number, team: number, position: Vector, facing: number, radius: number,
 *   rival: number, center: number, area: number, resources: Access[], room: number,
 *   detour: number, expansion: number, routes: number, choke: number}} Spawn
 * @typedef {{type: string, position: Vector, radius: number, owner?: number}} Resource
 * @typedef {{measure: string, spread: number}} Spread
 * @typedef {{spawns: Spawn[], resources: Resource[], ramps: {foot: Vector, top: Vector}[],
 *   spreads: Spread[], terrainSpreads: Spread[], style: string,
 *   expansions: {owner: number, position: Vector, radius: number}[], routes: {points: Vector[]}[],
 *   chokes: {left: Vector, right: Vector}[]}} Match
 * @typedef {{mapId: string, chunkSize: number, unit: number, heightUnit: number, bounds: Rect,
 *   halfWidth: number, halfDepth: number, levels: Level[], themes: string[],
 *   objectTypes: string[], recipe: {modelScale: number}, match?: Match,
 *   warnings: string[]}} Header
 * @typedef {{ids: Uint32Array, types: number[], positions: Float32Array, yaws: Float32Array,
 *   scales: Float32Array, radii: Float32Array}} Placements Each id is two numbers.
 * @typedef {{coord: Coord, positions: Int16Array, indices: Uint16Array, faces: Uint16Array,
 *   colors: Uint8Array, placements: Placements, navigation: Uint16Array, lod: number}} Chunk
 * @typedef {{header?: Header, chunk?: Chunk, summary?: object}} Message
 * @typedef {{read(from: PbfReader): any, absent(): any, repeated?: boolean}} Type
 */

/** @type {(read: (from: PbfReader) => any, absent: any) => Type} */
const scalar = (read, absent) => ({ read, absent: () => absent });
/** @type {(type: Type) => Type} */
const optional = (type) => ({ ...type, absent: () => undefined });
/** @type {(type: Type) => Type} */
const repeated = (type) => ({ ...type, absent: () => [], repeated: true });
// The copy aligns the numbers.
/** @type {(Kind: new (buffer: ArrayBuffer) => unknown) => Type} */
const array = (Kind) =>
  scalar((from) => new Kind(new Uint8Array(from.readBytes()).buffer), new Kind(new ArrayBuffer(0)));

const double = scalar((from) => from.readDouble(), 0);
const uint = scalar((from) => from.readVarint(), 0);
const sint = scalar((from) => from.readSVarint(), 0);
const bool = scalar((from) => from.readBoolean(), false);
const text = scalar((from) => from.readString(), "");

/**
 * @param {Record<number, [string, Type]>} fields
 * @returns {Type}
 */
function message(fields) {
  const absent = () =>
    Object.fromEntries(Object.values(fields).map(([name, type]) => [name, type.absent()]));
  /** @type {(number: number, into: any, from: PbfReader) => void} */
  const readField = (number, into, from) => {
    if (!fields[number]) return;
    const [name, type] = fields[number];
    if (type.repeated) into[name].push(type.read(from));
    else into[name] = type.read(from);
  };
  return { absent, read: (from) => from.readMessage(readField, absent()) };
}

const vector = message({ 1: ["x", double], 2: ["y", double], 3: ["z", double] });
const coord = message({ 1: ["x", sint], 2: ["z", sint] });
const access = message({
  1: ["type", text],
  2: ["count", uint],
  3: ["nearest", double],
  4: ["mean", double],
});
const spawn = message({
  1: ["player", uint],
  2: ["team", uint],
  3: ["position", vector],
  4: ["facing", double],
  5: ["radius", double],
  6: ["rival", double],
  7: ["center", double],
  8: ["area", double],
  9: ["resources", repeated(access)],
  10: ["room", double],
  11: ["detour", double],
  12: ["expansion", double],
  13: ["routes", uint],
  14: ["choke", double],
});
const resource = message({
  2: ["type", text],
  3: ["position", vector],
  4: ["radius", double],
  5: ["owner", optional(uint)],
});
const spread = message({ 1: ["measure", text], 4: ["spread", double] });
const expansion = message({ 1: ["owner", uint], 2: ["position", vector], 3: ["radius", double] });
const match = message({
  1: ["spawns", repeated(spawn)],
  2: ["resources", repeated(resource)],
  3: ["ramps", repeated(message({ 1: ["foot", vector], 2: ["top", vector] }))],
  4: ["spreads", repeated(spread)],
  5: ["terrainSpreads", repeated(spread)],
  6: ["style", text],
  8: ["expansions", repeated(expansion)],
  9: ["routes", repeated(message({ 3: ["points", repeated(vector)] }))],
  10: ["chokes", repeated(message({ 1: ["left", vector], 2: ["right", vector] }))],
});
const header = message({
  1: ["mapId", text],
  3: ["recipe", message({ 26: ["modelScale", double] })],
  4: ["chunkSize", double],
  5: ["unit", double],
  6: ["heightUnit", double],
  8: ["bounds", message({ 1: ["min", coord], 2: ["max", coord] })],
  9: ["halfWidth", double],
  10: ["halfDepth", double],
  11: [
    "levels",
    repeated(message({ 1: ["biome", text], 2: ["height", double], 3: ["water", bool] })),
  ],
  12: ["themes", repeated(text)],
  13: ["objectTypes", repeated(text)],
  14: ["match", optional(match)],
  15: ["warnings", repeated(text)],
});
const placements = message({
  1: ["ids", array(Uint32Array)],
  2: ["types", scalar((from) => from.readPackedVarint(), [])],
  3: ["positions", array(Float32Array)],
  4: ["yaws", array(Float32Array)],
  5: ["scales", array(Float32Array)],
  6: ["radii", array(Float32Array)],
});
const chunk = message({
  1: ["coord", coord],
  6: ["positions", array(Int16Array)],
  7: ["indices", array(Uint16Array)],
  8: ["faces", array(Uint16Array)],
  9: ["colors", array(Uint8Array)],
  10: ["placements", placements],
  11: ["navigation", array(Uint16Array)],
  13: ["lod", uint],
});
const response = message({
  1: ["header", optional(header)],
  2: ["chunk", optional(chunk)],
  3: ["summary", optional(message({}))],
});

/**
 * Yields each message of a stream in which it follows its length, as a varint.
 * @param {ReadableStream<Uint8Array>} body
 * @returns {AsyncGenerator<Message>}
 */
export async function* readMessages(body) {
  const reader = body.getReader();
  let pending = new Uint8Array(0);
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const joined = new Uint8Array(pending.length + part.value.length);
    joined.set(pending);
    joined.set(part.value, pending.length);
    pending = joined;
    // The length is whole once one of its bytes lacks the top bit.
    while (pending.subarray(0, 5).some((byte) => byte < 0x80)) {
      const from = new PbfReader(pending);
      const end = from.readVarint() + from.pos;
      if (end > pending.length) break;
      yield response.read(new PbfReader(pending));
      pending = pending.subarray(end);
    }
  }
}

const SURFACES = [undefined, "river", "lake", "road", "crossing", "pad"];

/**
 * @param {number} bits An entry of `Chunk.faces`.
 * @returns {{level: number, wall: boolean, ramp: boolean, walkable: boolean, theme: number,
 *   water: boolean, surface: string | undefined}} Natural ground has no surface.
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
 * @param {Coord} at
 * @returns {string} The form that `--chunks` takes.
 */
export function coordText(at) {
  return `${at.x},${at.z}`;
}

/**
 * @param {Coord} at
 * @param {number} lod
 * @returns {string} Tells a chunk from all others of its map.
 */
export function chunkName(at, lod) {
  return lod > 0 ? `${coordText(at)} at lod ${lod}` : coordText(at);
}

/**
 * @param {Rect} rect Ordinary chunks.
 * @param {number} lod
 * @returns {Rect} The chunks of that `lod` that cover them.
 */
export function atLod({ min, max }, lod) {
  return { min: { x: min.x >> lod, z: min.z >> lod }, max: { x: max.x >> lod, z: max.z >> lod } };
}

/**
 * @param {Coord[]} coords At least one.
 * @returns {string} The rectangle around them, in the form that `--chunks` takes.
 */
export function rectText(coords) {
  const xs = coords.map((at) => at.x);
  const zs = coords.map((at) => at.z);
  return `${Math.min(...xs)},${Math.min(...zs)}:${Math.max(...xs)},${Math.max(...zs)}`;
}
