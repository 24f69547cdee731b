// Tiles, splat maps and the options of GLB, read back by outside tools.
import validator from "gltf-validator";
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { PNG } from "pngjs";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { Matrix4, Vector3 } from "three";
import { assertFails, generate, scratch, terrace } from "./programs.mjs";
import { serve, unary } from "./stock_client.mjs";

const ENDLESS = ["--seed=1", "--preset=endless"];

// Resolves to the summary, with the bytes of each file under its ending.
async function write(t, args, ...endings) {
  const file = scratch(t);
  const summary = await generate(...args, ...endings.map((ending) => `--out=${file(`map.${ending}`)}`));
  for (const ending of endings) summary[ending] = fs.readFileSync(file(`map.${ending}`));
  return summary;
}

// Each gives the value of a sample by its column and row.
const rawReader = ({ r16, tile }) => (x, y) => r16.readUInt16LE(2 * (y * tile.columns + x));
function pngReader(bytes, channels) {
  const { data, width } = PNG.sync.read(bytes, { skipRescale: true });
  return (x, y) => [...data.subarray(4 * (y * width + x)).subarray(0, channels)].join();
}

test("neighbouring tiles have the same samples where they meet", async (t) => {
  for (const flags of [[], ["--lod=2"], ["--set=point_spacing=1.3", "--set=look=smooth", "--height-range=-5,80"]]) {
    const tiles = [];
    for (const at of ["0,0", "1,0", "0,1"]) {
      const args = [...ENDLESS, `--chunks=${at}:${at}`, "--size=129x129", "--tile", ...flags];
      const map = await write(t, args, "r16", "height.png", "splat.png");
      assert.equal(map.r16.length, 2 * 129 * 129);
      tiles.push([rawReader(map), pngReader(map["height.png"], 1), pngReader(map["splat.png"], 4)]);
    }
    const line = (read) => Array.from({ length: 129 }, (_, i) => read(i));
    tiles[0].forEach((own, kind) => {
      assert.deepEqual(line((i) => own(128, i)), line((i) => tiles[1][kind](0, i)));
      assert.deepEqual(line((i) => own(i, 128)), line((i) => tiles[2][kind](i, 0)));
    });
    const [raw, png] = tiles[0];
    assert.deepEqual(line((i) => String(raw(i, i))), line((i) => png(i, i)));
    assert.ok(new Set(line((i) => raw(128, i))).size > 1);
  }
});

test("a tile has exactly its size, and the heights and surfaces of the server's ground", async (t) => {
  const shapes = [{ disc: { x: 0, z: 0, radius: 30 }, surface: "SURFACE_PAD" }];
  const args = ["--seed=2", "--set=width=600", "--set=depth=300", `--set=shapes=${JSON.stringify(shapes)}`, "--size=1025x513"];
  const map = await write(t, [...args, "--tile", "--splat=beach+meadow,pad,water,rest"], "r16", "height.png", "splat.png");
  for (const ending of ["height.png", "splat.png"]) {
    const { width, height } = PNG.sync.read(map[ending]);
    assert.deepEqual([width, height, map.r16.length], [1025, 513, 2 * 1025 * 513]);
  }
  const { min_x, min_z, max_x, max_z, min_height, max_height } = map.tile;
  const spots = Array.from({ length: 3000 }, (_, i) => [(i * 389) % 1025, (i * 211) % 513]).concat([[1024, 512]]);
  const positions = spots.map(([x, y]) => ({ x: min_x + ((max_x - min_x) * x) / 1024, z: min_z + ((max_z - min_z) * y) / 512 }));
  const server = await serve(t, ["--web=127.0.0.1:0"]);
  const { samples } = await unary(server.client, "QuerySurface", { seed: "2", recipe: { width: 600, depth: 300, shapes }, positions });
  const [raw, splat] = [rawReader(map), pngReader(map["splat.png"], 4)];
  const layers = samples.map(({ height, surface, water, biome }, i) => {
    assert.ok(Math.abs(min_height + (raw(...spots[i]) / 65535) * (max_height - min_height) - height) < 0.002);
    const layer = surface === 5 ? 1 : water ? 2 : /beach|meadow/.test(biome) ? 0 : 3;
    assert.equal(splat(...spots[i]), [0, 1, 2, 3].map((k) => (k === layer ? 255 : 0)).join());
    return layer;
  });
  assert.equal(new Set(layers).size, 4);

  const plain = await write(t, [...ENDLESS, "--chunks=0,0:1,0", "--size=257x129"], "r16", "splat.png");
  const [heights, cliffs] = [rawReader(plain), pngReader(plain["splat.png"], 4)];
  const metres = (plain.tile.max_height - plain.tile.min_height) / 65535;
  const brinks = spots.map(([x, y]) => [x % 256, y % 129]).filter(([x, y]) => Math.abs(heights(x + 1, y) - heights(x, y)) * metres > 2);
  assert.ok(brinks.length > 5 && brinks.every((spot) => cliffs(...spot) === "0,255,0,0"));
  const fetched = await write(t, [...ENDLESS, "--chunks=0,0:1,0", "--size=257x129", "--server", server.address], "r16");
  assert.ok(fetched.r16.equals(plain.r16) && fetched.content_hash === plain.content_hash && fetched.chunks === 2);
  for (const ending of ["r16", "splat.png"]) {
    const response = await fetch(`${server.web}/v1/map.${ending}?seed=1&preset=endless&chunks=0,0:1,0&size=257x129`);
    assert.ok(plain[ending].equals(Buffer.from(await response.arrayBuffer())), ending);
  }
});

test("a bad option names its cause, and leaves no file", async (t) => {
  const file = scratch(t);
  for (const [flag, ending, pattern] of [
    ["--height-range=5", "r16", /--height-range.*such as -5,60/],
    ["--height-range=9,1", "r16", /first less/],
    ["--height-range=0,3", "r16", /ground lies from .* beyond the height range/],
    ["--splat=sand", "splat.png", /"sand".*beach/],
    ["--splat=rest,rest", "splat.png", /twice/],
    ["--splat=a,b,c,d,e", "splat.png", /1 to 4/],
    ["--glb=shiny", "glb", /instancing, water and uvs/],
    ["--origin=inf,0", "glb", /origin is inf,0/],
  ]) {
    assertFails(await terrace("generate", "--seed=1", "--size=65x65", flag, "--out", file(`map.${ending}`)), 2, pattern);
  }
  assert.deepEqual(fs.readdirSync(file()), []);
});

// What three.js makes of a valid GLB: its meshes, and where each object stands, by id.
async function load(bytes) {
  const { issues } = await validator.validateBytes(bytes);
  assert.deepEqual(issues.messages.filter(({ severity }) => severity < 2), []);
  const { scene, asset } = await new GLTFLoader().parseAsync(new Uint8Array(bytes).buffer, "");
  const [meshes, objects] = [[], new Map()];
  scene.updateMatrixWorld();
  scene.traverse((node) => node.isMesh && meshes.push(node));
  for (const node of scene.getObjectByName("placements").children) {
    if (!node.isInstancedMesh) objects.set(node.name.split("_").at(-1), node.matrixWorld);
    node.userData.ids?.forEach((id, i) => {
      const matrix = new Matrix4();
      node.getMatrixAt(i, matrix);
      objects.set(id, matrix.premultiply(node.matrixWorld));
    });
  }
  return { meshes, objects, origin: asset.extras.origin };
}

test("instancing draws each type once, and water and UVs are there when asked for", async (t) => {
  const arena = ["--seed=1", "--preset=arena"];
  const plain = await load((await write(t, arena, "glb")).glb);
  const rich = await load((await write(t, [...arena, "--glb=instancing,water,uvs"], "glb")).glb);
  t.diagnostic(`${plain.meshes.length} meshes, and ${rich.meshes.length} with the options`);
  assert.ok(rich.meshes.length < plain.meshes.length / 4);
  assert.deepEqual([...rich.objects.keys()].sort(), [...plain.objects.keys()].sort());
  for (const [id, { elements }] of plain.objects) {
    assert.ok(rich.objects.get(id).elements.every((value, k) => Math.abs(value - elements[k]) < 1e-4));
  }
  const named = ({ meshes }, start) => meshes.filter(({ name }) => name.startsWith(start));
  const corners = (meshes) => meshes.reduce((sum, { geometry }) => sum + geometry.index.count, 0);
  const [land, water] = [named(rich, "chunk_"), named(rich, "water_")];
  assert.equal(corners(land) + corners(water), corners(named(plain, "chunk_")));
  assert.ok(corners(water) > 1000 && water.every((mesh) => mesh.material.name === "water" && mesh.geometry.boundingBox.max.y < 1));
  assert.equal(plain.meshes[0].geometry.attributes.uv, undefined);
  for (const { geometry, position } of land) {
    const { uv, normal, position: local } = geometry.attributes;
    for (let i = 0; i < uv.count; ++i) {
      const { x, y, z } = new Vector3().fromBufferAttribute(local, i).add(position);
      const along = Math.abs(normal.getX(i)) > Math.abs(normal.getZ(i)) ? z : x;
      const [u, v] = Math.abs(normal.getY(i)) < 0.01 ? [along, -y] : [x, z];
      assert.ok(Math.hypot(uv.getX(i) - u, uv.getY(i) - v) < 1e-3);
    }
  }
});

test("with a moved origin, floats hold objects far from the middle of the world", async (t) => {
  const far = ["--seed=11", "--preset=endless", "--chunks=-50782,3:-50781,4"];
  const worst = async (...flags) => {
    const { glb, json } = await write(t, [...far, ...flags], "glb", "json");
    const { objects, origin = [0, 0, 0] } = await load(glb);
    const errors = JSON.parse(json).placements.flatMap(({ id, position }) =>
      position.map((metres, k) => Math.abs(Math.fround(objects.get(id).elements[12 + k]) + origin[k] - metres)),
    );
    assert.ok(errors.length > 100);
    return Math.max(...errors);
  };
  assert.ok((await worst()) > 0.2);
  assert.ok((await worst("--origin=center")) < 0.001);
  assert.ok((await worst("--origin=-6500000,500", "--glb=instancing")) < 0.001);
});
