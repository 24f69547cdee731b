// Outside tools open what `terrace generate` writes.
import RAPIER from "@dimforge/rapier3d-compat";
import validator from "gltf-validator";
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { PNG } from "pngjs";
import { worldOf } from "./colliders.mjs";
import { middle, normal, readGlb } from "./glb.mjs";
import { generate, run, scratch } from "./programs.mjs";

const set = (...assignments) => assignments.flatMap((each) => ["--set", each]);
// Four chunks of dry terraces with many ramps, whose floors are flat.
const TERRACES = [
  "--seed=1",
  ...set("width=200", "depth=200", "point_spacing=2", "terrace_height=2", "level_rises=[]"),
  ...set("height_jitter=0", "falloff.shape=none", "rim.rings=0", "ramps.frequency=3"),
  ...set('biomes=[{"name": "land", "up_to": 1, "levels": 5, "colors": ["#808080"]}]', "themes=[]"),
  ...set(
    'objects=[{"type": "oak", "chance": 0.02, "radius": 1}, {"type": "statue", "chance": 0.01}]',
  ),
];

// Resolves to the summary, with the path of each file under its ending.
async function write(t, args, ...endings) {
  const file = scratch(t);
  const summary = await generate(
    ...args,
    ...endings.flatMap((ending) => ["--out", file(`map.${ending}`)]),
  );
  for (const ending of endings) summary[ending] = file(`map.${ending}`);
  return summary;
}

// The number in one of a PNG's text chunks.
function pngNumber(bytes, key) {
  const start = bytes.indexOf(`tEXt${key}\0`);
  return Number(bytes.subarray(start + 5 + key.length, start + 4 + bytes.readUInt32BE(start - 4)));
}

// A physics world with one collider per chunk, as a game would make it.
function collide(t, chunks) {
  const world = worldOf(
    chunks.map(({ positions, translation }) => ({
      origin: translation,
      positions,
      indices: Uint32Array.from({ length: positions.length / 3 }, (_, i) => i),
    })),
  );
  t.after(() => world.free());
  world.step();
  world.heightAt = (x, z) => {
    const ray = new RAPIER.Ray({ x, y: 100, z }, { x: 0, y: -1, z: 0 });
    return (
      100 - world.castRay(ray, 200, true, RAPIER.QueryFilterFlags.EXCLUDE_DYNAMIC)?.timeOfImpact
    );
  };
  return world;
}

const MAPS = {
  island: ["--preset=island", "--chunks=-1,-1:0,0"],
  paper: ["--preset=paper"],
  smooth: ["--preset=smooth", "--chunks=0,0:0,0"],
  "a match": ["--preset=arena", "--chunks=0,0:0,0"],
  "a chunk 10,000 km out": ["--preset=endless", "--chunks=-80000,80000:-80000,80000"],
  "a tiny map": set("width=10", "depth=10", "point_spacing=2", "rim.rings=0"),
};
for (const [name, args] of Object.entries(MAPS)) {
  test(`the Khronos validator accepts ${name}`, async (t) => {
    const map = await write(t, ["--seed=1", "--size=160x90", ...args], "glb", "json", "png");
    const bytes = fs.readFileSync(map.glb);
    const { issues } = await validator.validateBytes(new Uint8Array(bytes));
    assert.deepEqual(
      issues.messages.filter(({ severity }) => severity <= 1),
      [],
    );

    const gltf = readGlb(bytes);
    const { placements, content_hash } = JSON.parse(fs.readFileSync(map.json));
    const { children = [] } = gltf.nodes.find((node) => node.name === "placements");
    assert.equal(content_hash, map.content_hash);
    assert.equal(placements.length, map.placements);
    assert.equal(gltf.chunks.flatMap((chunk) => chunk.faces).length, map.triangles);
    assert.deepEqual(
      children
        .map((i) => gltf.nodes[i])
        .map((node) => [node.name, node.translation, gltf.meshes[node.mesh].name]),
      placements.map(({ id, type, position }) => [`${type}_${id}`, position, type]),
    );
    assert.equal(PNG.sync.read(fs.readFileSync(map.png)).width, 160);
  });
}

test("a match's JSON, GLB and minimap agree with each other and with the ground", async (t) => {
  const args = ["--seed=1", "--preset=arena", ...set("match.players=4", "match.teams=2")];
  const map = await write(t, args, "glb", "json", "minimap.png");
  const { spawns, resources, ramps, fairness, placements } = JSON.parse(fs.readFileSync(map.json));
  const gltf = readGlb(fs.readFileSync(map.glb));
  const { heightAt } = collide(t, gltf.chunks);
  const bytes = fs.readFileSync(map["minimap.png"]);
  const image = PNG.sync.read(bytes);
  const [minX, minZ, size] = ["min_x", "min_z", "pixel_size"].map((key) => pngNumber(bytes, key));
  // The colours within some pixels of a place.
  const colorsAround = ([x, , z], reach) => {
    const [column, row] = [x - minX, z - minZ].map((metres) => Math.round(metres / size));
    const colors = new Set();
    for (let j = row - reach; j <= row + reach; ++j) {
      for (let i = column - reach; i <= column + reach; ++i)
        colors.add(image.data.readUIntBE(4 * (j * image.width + i), 3));
    }
    return colors;
  };

  assert.equal(spawns.length, 4);
  for (const { player, team, position } of spawns) {
    const node = gltf.nodes.find(({ name }) => name === `spawn_${player}`);
    assert.deepEqual([node.translation, node.extras.team], [position, team]);
    assert.ok(Math.abs(heightAt(position[0] + 0.003, position[2] + 0.002) - position[1]) < 0.2);
    assert.ok(colorsAround(position, 10).has([0xe03131, 0x1c64d9][team]), `spawn ${player}`);
    for (const { type, count } of fairness.players[player].resources) {
      const owned = resources.filter((each) => each.owner === player && each.type === type);
      assert.ok(count > 0 && owned.length === count, `${type} of player ${player}`);
    }
  }
  const marks = { gold: 0xffd21f, crystal: 0x5ce1ff, ore: 0xc9ced6 };
  for (const { id, type, position } of resources) {
    assert.equal(placements.find((each) => each.id === id)?.type, type);
    assert.ok(colorsAround(position, 3).has(marks[type]), `${type} at ${position}`);
  }
  assert.ok(ramps.length > 0);
  const marked = ramps.filter(({ foot, top }) =>
    colorsAround([(foot[0] + top[0]) / 2, 0, (foot[2] + top[2]) / 2], 4).has(0xff8a1e),
  );
  // A spawn's mark may cover one.
  assert.ok(marked.length >= ramps.length - spawns.length, `${marked.length} of ${ramps.length}`);

  const walks = fairness.players.map((player) => player.rival_distance);
  const { min, max } = fairness.spreads.find(({ measure }) => measure === "rival_distance");
  assert.deepEqual([min, max], [Math.min(...walks), Math.max(...walks)]);
});

test("Assimp imports the GLB and the OBJ with the right counts", async (t) => {
  const map = await write(t, TERRACES, "glb", "obj");
  const gltf = readGlb(fs.readFileSync(map.glb));
  const facesOf = (mesh) => gltf.accessors[mesh.primitives[0].indices].count / 3;
  const sum = (meshes) => meshes.reduce((total, mesh) => total + facesOf(mesh), 0);
  const placed = gltf.nodes
    .find((node) => node.name === "placements")
    .children.map((i) => gltf.meshes[gltf.nodes[i].mesh]);
  assert.equal(placed.length, map.placements);

  for (const [file, nodes, objectFaces] of [
    [map.glb, map.chunks + 1 + map.placements, sum([...new Set(placed)])],
    [map.obj, gltf.chunks.length + 2, sum(placed)],
  ]) {
    const { status, stdout } = await run("assimp", ["info", file, "--raw"]);
    assert.equal(status, 0, stdout);
    const count = (name) => Number(new RegExp(`^${name}: +(\\d+)`, "m").exec(stdout)[1]);
    // Assimp adds a root node.
    assert.deepEqual(
      [count("Nodes"), count("Meshes"), count("Faces")],
      [nodes + 1, gltf.chunks.length + 2, map.triangles + objectFaces],
    );
  }
});

test("tops face up, walls face the lower side, and all formats agree on the ground", async (t) => {
  const map = await write(t, [...TERRACES, "--size=401x401"], "glb", "obj", "json", "height.png");
  const gltf = readGlb(fs.readFileSync(map.glb));
  const { heightAt } = collide(t, gltf.chunks);

  let walls = 0;
  for (const chunk of gltf.chunks) {
    for (const face of chunk.faces) {
      const [nx, ny, nz] = normal(face);
      if (ny > 0.5) continue;
      assert.ok(Math.abs(ny) < 1e-3, `${face} is neither a top nor a wall`);
      const [x, y, z] = middle(chunk, face);
      const [ahead, behind] = [0.01, -0.01].map((step) => heightAt(x + nx * step, z + nz * step));
      assert.ok(
        ahead < behind && ahead < y + 0.02 && y < behind + 0.02,
        `the wall at ${x}, ${z} faces inwards`,
      );
      ++walls;
    }
  }
  assert.ok(walls > 100);

  const { COLOR_0 } = gltf.meshes[gltf.chunks[0].mesh].primitives[0].attributes;
  const reds = gltf.read(COLOR_0, 8, (from, at) => (from.readUInt16LE(at) / 65535).toFixed(3));
  assert.ok(reds.filter((red) => red === "0.216").length > reds.length / 2);

  for (const {
    position: [x, y, z],
  } of JSON.parse(fs.readFileSync(map.json)).placements) {
    // A ray may slip between faces at the very vertex where an object stands.
    assert.ok(
      Math.abs(heightAt(x + 0.003, z + 0.002) - y) < 0.01,
      `an object floats at ${x}, ${z}`,
    );
  }

  const inObj = fs
    .readFileSync(map.obj, "utf8")
    .match(/^v .*/gm)
    .map((line) => line.split(" ").slice(1, 4));
  gltf.chunks
    .flatMap((chunk) => chunk.faces.flat().map((corner) => middle(chunk, [corner])))
    .forEach((corner, i) =>
      assert.ok(corner.every((value, k) => Math.abs(value - inObj[i][k]) < 1e-3)),
    );

  const bytes = fs.readFileSync(map["height.png"]);
  const image = PNG.sync.read(bytes, { skipRescale: true });
  const text = (key) => pngNumber(bytes, key);
  assert.deepEqual([image.depth, image.width, text("min_x"), text("max_z")], [16, 401, -100, 100]);
  const [low, high, pixel] = ["min_height", "max_height", "pixel_size"].map(text);
  for (let row = 3; row < 400; row += 7) {
    for (let column = 3; column < 400; column += 7) {
      const stored = low + ((high - low) * image.data[4 * (row * 401 + column)]) / 65535;
      // A sample on a wall may take either side.
      const near = [
        [0.003, 0.002],
        [-0.003, -0.002],
        [0.002, -0.003],
      ].map(([dx, dz]) => heightAt(-100 + column * pixel + dx, -100 + row * pixel + dz));
      assert.ok(
        near.some((height) => Math.abs(height - stored) < 0.01),
        `row ${row}, column ${column}`,
      );
    }
  }
});

test("no body that Rapier drops falls through floors, seams, brinks or ramps", async (t) => {
  const { chunks } = readGlb(fs.readFileSync((await write(t, TERRACES, "glb")).glb));
  const places = { floor: [], seam: [], brink: [], ramp: [] };
  const owners = new Map();
  for (const chunk of chunks) {
    for (const face of chunk.faces) {
      const up = normal(face)[1];
      places[up > 0.9999 ? "floor" : up > 0.5 ? "ramp" : "brink"].push(middle(chunk, face));
      for (let k = 0; k < 3; ++k) {
        const edge = middle(chunk, [face[k], face[(k + 1) % 3]]);
        if ((owners.get(String(edge)) ?? chunk) !== chunk) places.seam.push(edge);
        owners.set(String(edge), chunk);
      }
    }
  }
  const starts = Object.entries(places).flatMap(([kind, all]) => {
    const inland = all.filter(([x, , z]) => Math.max(Math.abs(x), Math.abs(z)) < 85);
    assert.ok(inland.length >= 100, `only ${inland.length} places on a ${kind}`);
    return Array.from({ length: 100 }, (_, i) => inland[Math.floor((i * inland.length) / 100)]);
  });

  const countFallen = (ground) => {
    const world = collide(t, ground);
    const bodies = starts.map(([x, y, z], i) => {
      const body = world.createRigidBody(
        RAPIER.RigidBodyDesc.dynamic()
          .setTranslation(x, y + 3, z)
          .setCcdEnabled(true),
      );
      const shape = i % 2 ? RAPIER.ColliderDesc.ball(0.25) : RAPIER.ColliderDesc.capsule(0.5, 0.3);
      // Bodies meet the ground, but not each other.
      world.createCollider(shape.setCollisionGroups(0x00020001), body);
      return body;
    });
    for (let step = 0; step < 150; ++step) world.step();
    return bodies
      .map((body) => body.translation())
      .filter(({ x, y, z }) => !(y > world.heightAt(x + 0.003, z + 0.002))).length;
  };
  assert.equal(countFallen(chunks), 0);
  assert.ok(countFallen(chunks.slice(0, -1)) > 0, "with a chunk left out, some must fall");
});
