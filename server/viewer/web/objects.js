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
import { makeModel } from "terrace-client";

/** @import {Intersection, Material} from "three" */
/** @import {Piece} from "./ground.js" */
/** @import {Catalog} from "terrace-client" */

const SURFACE = new MeshLambertMaterial({ vertexColors: true });
const FOOTPRINT = new CircleGeometry(1, 12).rotateX(-Math.PI / 2).translate(0, 0.08, 0);
const BLOCKED = new MeshBasicMaterial({ color: "#e8453c" });

export class Objects {
  group = new Group();
  /** @type {Map<string, BufferGeometry>} */ #models = new Map();
  #catalog;

  /** @param {Catalog} catalog */
  constructor(catalog) {
    this.#catalog = catalog;
  }

  /** @type {(type: string) => BufferGeometry} */
  #model = (type) => {
    const known = this.#models.get(type);
    if (known) return known;
    const { positions, normals, colors } = makeModel(this.#catalog, type);
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(positions, 3))
      .setAttribute("normal", new BufferAttribute(normals, 3))
      .setAttribute("color", new BufferAttribute(colors, 3));
    this.#models.set(type, geometry);
    return geometry;
  };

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
      const geometries = piece.header.objectTypes.map(this.#model);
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
      const shade = Math.imul(Number(BigInt.asUintN(32, ids[i])), 0x9e3779b1) >>> 24;
      mesh.setColorAt(slot, tint.setScalar(0.86 + (0.24 * shade) / 255));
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
      id: String(ids[i]),
      x: mesh.position.x + positions[3 * i],
      z: mesh.position.z + positions[3 * i + 2],
    };
  }
}
