// The objects on show, as one instanced mesh per type.
import {
  BufferAttribute,
  BufferGeometry,
  CircleGeometry,
  Color,
  Group,
  InstancedMesh,
  Matrix4,
  MeshBasicMaterial,
  MeshLambertMaterial,
  Vector3,
} from "three";

/** @import {Intersection, Material} from "three" */
/** @import {Piece} from "./ground.js" */
/** @typedef {{positions: number[], colors: number[], indices: number[]}} Model */
/** @typedef {{models: Record<string, Model>, stand_in: Model}} Catalog */

const SURFACE = new MeshLambertMaterial({ vertexColors: true });
const FOOTPRINT = new CircleGeometry(1, 12).rotateX(-Math.PI / 2).translate(0, 0.08, 0);
const BLOCKED = new MeshBasicMaterial({ color: "#e8453c" });

/**
 * @param {Model} model
 * @returns {BufferGeometry}
 */
function toGeometry({ positions, colors, indices }) {
  const linear = colors.flatMap((hex) => new Color(hex).toArray());
  const indexed = new BufferGeometry().setIndex(indices);
  indexed.setAttribute("position", new BufferAttribute(new Float32Array(positions), 3));
  indexed.setAttribute("color", new BufferAttribute(new Float32Array(linear), 3));
  const geometry = indexed.toNonIndexed();
  geometry.computeVertexNormals();
  return geometry;
}

/**
 * @param {string} type
 * @returns {string} With variants past the third repeating the first three, as in exports.
 */
function modelName(type) {
  return type.replace(/_([4-9])$/, (_, variant) => ["_3", "", "_2"][variant % 3]);
}

export class Objects {
  group = new Group();
  #models;
  #standIn;

  /** @param {Catalog} catalog */
  constructor({ models, stand_in }) {
    this.#models = new Map(
      Object.entries(models).map(([name, model]) => [name, toGeometry(model)]),
    );
    this.#standIn = toGeometry(stand_in);
  }

  /**
   * @param {Piece[]} pieces
   * @param {boolean} models Whether to draw the objects.
   * @param {boolean} footprints Whether to draw the ground that they block.
   */
  rebuild(pieces, models, footprints) {
    for (const mesh of this.group.children) /** @type {InstancedMesh} */ (mesh).dispose();
    this.group.clear();
    if (pieces.length === 0) return;
    this.group.position.copy(pieces[0].mesh.position);

    /** @type {Map<BufferGeometry, [Piece, number][]>} */
    const batches = new Map();
    /** @type {(geometry: BufferGeometry, piece: Piece, index: number) => void} */
    const add = (geometry, piece, index) => {
      if (!batches.has(geometry)) batches.set(geometry, []);
      batches.get(geometry)?.push([piece, index]);
    };
    for (const piece of pieces) {
      const { types, radii } = piece.chunk.placements;
      const geometries = piece.header.objectTypes.map(
        (type) => this.#models.get(modelName(type)) ?? this.#standIn,
      );
      types.forEach((type, i) => {
        if (models) add(geometries[type], piece, i);
        if (footprints && radii[i] > 0) add(FOOTPRINT, piece, i);
      });
    }
    for (const [geometry, members] of batches) {
      this.group.add(this.#instance(geometry, geometry === FOOTPRINT ? BLOCKED : SURFACE, members));
    }
  }

  /**
   * @param {BufferGeometry} geometry
   * @param {Material} material
   * @param {[Piece, number][]} members
   * @returns {InstancedMesh}
   */
  #instance(geometry, material, members) {
    const mesh = new InstancedMesh(geometry, material, members.length);
    mesh.castShadow = mesh.receiveShadow = geometry !== FOOTPRINT;
    mesh.frustumCulled = false;
    const matrix = new Matrix4();
    const vector = new Vector3();
    const tint = new Color();
    members.forEach(([piece, i], slot) => {
      const { ids, positions, yaws, scales, radii } = piece.chunk.placements;
      const scale = geometry === FOOTPRINT ? radii[i] : scales[i] * piece.header.recipe.modelScale;
      matrix.makeRotationY(yaws[i]).scale(vector.setScalar(scale));
      vector
        .fromArray(positions, 3 * i)
        .add(piece.mesh.position)
        .sub(this.group.position);
      mesh.setMatrixAt(slot, matrix.setPosition(vector));
      mesh.setColorAt(
        slot,
        tint.setScalar(0.86 + (0.24 * (Math.imul(ids[2 * i], 0x9e3779b1) >>> 24)) / 255),
      );
    });
    mesh.userData.members = members;
    return mesh;
  }

  /**
   * @param {Intersection} hit On one of the group's meshes.
   * @returns {{id: string, x: number, z: number}}
   */
  identify({ object, instanceId = 0 }) {
    /** @type {[Piece, number]} */
    const [{ chunk, mesh }, i] = object.userData.members[instanceId];
    const { ids, positions } = chunk.placements;
    return {
      id: String(new BigUint64Array(ids.buffer)[i]),
      x: mesh.position.x + positions[3 * i],
      z: mesh.position.z + positions[3 * i + 2],
    };
  }
}
