// Flies north over a world. The page's query may set `server`, `seed` and `preset`.
import { World, chunkPosition, makeModel } from "terrace-client";
import * as THREE from "three";

/** @import {Chunk, RenderMesh} from "terrace-client" */

const METRES_A_SECOND = 30;
const HORIZON = 2000;
const ORIGIN_DISTANCE = 4096;

const status = /** @type {HTMLElement} */ (document.querySelector("p"));
/** @type {(error: Error) => never} */
const fail = (error) => {
  status.textContent = error.message;
  throw error;
};
const query = Object.fromEntries(new URLSearchParams(location.search));
const { server = "http://127.0.0.1:9480", seed = "42", preset = "endless" } = query;
const world = await World.open({ server, seed, preset, radius: 300, farRadius: HORIZON }).catch(fail);
const catalog = await world.models();

const sky = new THREE.Color("#cfe3f3");
const scene = Object.assign(new THREE.Scene(), { background: sky, fog: new THREE.Fog(sky, 200, HORIZON) });
const sun = new THREE.DirectionalLight("#fff3dc", 2.4);
sun.position.set(-1, 2, 1.5);
scene.add(sun, new THREE.AmbientLight("#a8b4c8", 2.6));
const camera = new THREE.PerspectiveCamera(50, innerWidth / innerHeight, 1, HORIZON);
camera.position.y = 90;
camera.rotation.x = -0.35;
const renderer = new THREE.WebGLRenderer({ antialias: true });
renderer.setSize(innerWidth, innerHeight);
document.body.append(renderer.domElement);

/** @type {(mesh: Omit<RenderMesh, "position">) => THREE.BufferGeometry} */
const toGeometry = ({ positions, normals, colors }) =>
  new THREE.BufferGeometry()
    .setAttribute("position", new THREE.BufferAttribute(positions, 3))
    .setAttribute("normal", new THREE.BufferAttribute(normals, 3))
    .setAttribute("color", new THREE.BufferAttribute(colors, 3));
const material = new THREE.MeshLambertMaterial({ vertexColors: true });
const { objectTypes, recipe } = world.header;
const models = objectTypes.map((type) => toGeometry(makeModel(catalog, type, recipe.modelScale)));
/** @type {Map<Chunk, THREE.Mesh>} */
const shown = new Map();

/** @param {Chunk} chunk */
function show(chunk) {
  const mesh = world.mesh(chunk);
  const ground = new THREE.Mesh(toGeometry(mesh), material);
  ground.position.copy(mesh.position);
  const all = world.instances(chunk);
  for (const type of new Set(all.map((each) => each.type))) {
    const some = all.filter((each) => each.type === type);
    const batch = new THREE.InstancedMesh(models[objectTypes.indexOf(type)], material, some.length);
    some.forEach(({ position, yaw, scale }, i) => {
      const matrix = new THREE.Matrix4().makeRotationY(yaw).scale(new THREE.Vector3().setScalar(scale));
      batch.setMatrixAt(i, matrix.setPosition(new THREE.Vector3().subVectors(position, mesh.position)));
    });
    ground.add(batch);
  }
  shown.set(chunk, ground);
  scene.add(ground);
}

/** @param {Chunk} chunk */
function hide(chunk) {
  const ground = shown.get(chunk);
  ground?.removeFromParent().geometry.dispose();
  for (const batch of ground?.children ?? []) /** @type {THREE.InstancedMesh} */ (batch).dispose();
  shown.delete(chunk);
}

let before = performance.now();
renderer.setAnimationLoop((now) => {
  camera.position.z -= METRES_A_SECOND * Math.min(Math.max(now - before, 0) / 1000, 0.1);
  before = now;
  if (camera.position.z < -ORIGIN_DISTANCE) {
    camera.position.z += world.moveOrigin(0, camera.position.z).z;
    for (const [chunk, ground] of shown) ground.position.copy(chunkPosition(world.header, chunk, world.origin));
  }
  renderer.render(scene, camera);
});

for (;;) {
  world.moveTo(camera.position.x, camera.position.z);
  const changes = await world.update().catch(fail);
  changes?.removed.forEach(hide);
  changes?.added.forEach(show);
  status.textContent = `${shown.size} chunks${changes ? ", loading" : ""}`;
  if (!changes) await new Promise((resolve) => setTimeout(resolve, 200));
}
