// Turns chunks into the arrays that renderers and physics engines take. Axes are those of glTF and
// three.js: right-handed, +Y up, with counter-clockwise fronts. Vertices count from `position`.

/** @import {Chunk} from "./chunk.js" */
/** @import {Coord, Header, Vector} from "./header.js" */

/**
 * @typedef {{position: Vector, positions: Float32Array, normals: Float32Array,
 *   colors: Float32Array}} RenderMesh Three numbers a vertex, and three vertices a face, with no
 *   index. Colours are linear.
 * @typedef {{position: Vector, positions: Float32Array, indices: Uint32Array,
 *   faces: Uint16Array}} Collider
 * @typedef {{id: string, type: string, position: Vector, yaw: number, scale: number,
 *   radius: number}} Instance It blocks the ground within `radius`. `yaw` is in radians.
 * @typedef {{positions: number[], colors: number[], indices: number[]}} Model As /v1/models has it.
 * @typedef {{models: Record<string, Model>, stand_in: Model}} Catalog
 */

const MAP_ORIGIN = { x: 0, z: 0 };
const LINEAR = Float32Array.from({ length: 256 }, (_, byte) =>
  byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
);

/**
 * @param {Header} header
 * @param {Chunk} chunk
 * @param {Coord} origin The point of the map that is the scene's origin.
 * @returns {Vector} Where the chunk's vertices count from.
 */
export function chunkPosition({ chunkSize }, { coord, lod }, origin = MAP_ORIGIN) {
  const size = chunkSize * 2 ** lod;
  return { x: coord.x * size - origin.x, y: 0, z: coord.z * size - origin.z };
}

/** @type {(header: Header, lod: number, steps: Int16Array) => Float32Array} */
const inMetres = ({ unit, heightUnit }, lod, steps) =>
  new Float32Array(steps).map((count, i) => count * (i % 3 === 1 ? heightUnit : unit * 2 ** lod));

/**
 * @param {ArrayLike<number>} shared Positions.
 * @param {ArrayLike<number>} indices
 * @param {(face: number, channel: number) => number} srgb
 * @returns {Omit<RenderMesh, "position">}
 */
function shadeFlat(shared, indices, srgb) {
  const [p, normals, colors] = [0, 1, 2].map(() => new Float32Array(3 * indices.length));
  for (let i = 0; i < p.length; ++i) p[i] = shared[3 * indices[Math.floor(i / 3)] + (i % 3)];
  for (let face = 0, at = 0; at < p.length; ++face, at += 9) {
    const [ux, uy, uz] = [p[at + 3] - p[at], p[at + 4] - p[at + 1], p[at + 5] - p[at + 2]];
    const [vx, vy, vz] = [p[at + 6] - p[at], p[at + 7] - p[at + 1], p[at + 8] - p[at + 2]];
    const normal = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
    const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) || 1;
    for (let i = 0; i < 9; ++i) {
      normals[at + i] = normal[i % 3] / length;
      colors[at + i] = LINEAR[srgb(face, i % 3)];
    }
  }
  return { positions: p, normals, colors };
}

/**
 * @param {Header} header
 * @param {Chunk} chunk Without colours it is white.
 * @param {Coord} [origin]
 * @returns {RenderMesh}
 */
export function makeMesh(header, chunk, origin) {
  const shared = inMetres(header, chunk.lod, chunk.positions);
  return {
    position: chunkPosition(header, chunk, origin),
    ...shadeFlat(shared, chunk.indices, (face, channel) => chunk.colors[3 * face + channel] ?? 255),
  };
}

/**
 * @param {Header} header
 * @param {Chunk} chunk
 * @param {Coord} [origin]
 * @returns {Collider} Of the collision part if the chunk has one, and otherwise of its geometry.
 */
export function makeCollider(header, chunk, origin) {
  const { positions, indices, faces } = chunk.collision.faces.length > 0 ? chunk.collision : chunk;
  return {
    position: chunkPosition(header, chunk, origin),
    positions: inMetres(header, chunk.lod, positions),
    indices: new Uint32Array(indices),
    faces,
  };
}

/**
 * @param {Header} header
 * @param {Chunk} chunk
 * @param {Coord} [origin]
 * @returns {Instance[]}
 */
export function makeInstances(header, chunk, origin) {
  const { x, z } = chunkPosition(header, chunk, origin);
  const { ids, types, positions, yaws, scales, radii } = chunk.placements;
  return types.map((type, i) => ({
    id: String(ids[i]),
    type: header.objectTypes[type],
    position: { x: x + positions[3 * i], y: positions[3 * i + 1], z: z + positions[3 * i + 2] },
    yaw: yaws[i],
    scale: scales[i],
    radius: radii[i],
  }));
}

/**
 * @param {Catalog} catalog
 * @param {string} type Variants past the third repeat the first three, and other names get a post.
 * @param {number} scale The recipe's `model_scale`.
 * @returns {Omit<RenderMesh, "position">} The built-in model.
 */
export function makeModel({ models, stand_in }, type, scale = 1) {
  const name = type.replace(/_([4-9])$/, (_, variant) => ["_3", "", "_2"][variant % 3]);
  const { positions, colors, indices } = Object.hasOwn(models, name) ? models[name] : stand_in;
  return shadeFlat(
    positions.map((metres) => metres * scale),
    indices,
    (face, channel) => (colors[indices[3 * face]] >> (16 - 8 * channel)) & 255,
  );
}
