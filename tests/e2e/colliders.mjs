// Turns plain chunks into Rapier's colliders, as a game server would.
import RAPIER from "@dimforge/rapier3d-compat";

await RAPIER.init();

const read = (Kind, bytes) => new Kind(new Uint8Array(bytes).buffer);

// `part` is a chunk, or its collision part.
export function meshOf(header, { coord }, part) {
  const scales = [header.unit, header.height_unit, header.unit];
  return {
    origin: [coord.x * header.chunk_size, 0, coord.z * header.chunk_size],
    positions: Float32Array.from(read(Int16Array, part.positions), (n, i) => n * scales[i % 3]),
    indices: Uint32Array.from(read(Uint16Array, part.indices)),
  };
}

// The caller frees it.
export function worldOf(meshes) {
  const world = new RAPIER.World({ x: 0, y: -9.81, z: 0 });
  for (const { origin, positions, indices } of meshes) {
    world.createCollider(RAPIER.ColliderDesc.trimesh(positions, indices).setTranslation(...origin));
  }
  return world;
}
