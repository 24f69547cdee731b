// The one test that every client passes. A client's driver plays the steps of worlds.json against a
// real server, through a proxy that fails now and then, and reports in its engine's axes. The reports
// are held against what a stock gRPC client gets.
//
// For each world a driver gives {error} or {start, steps}, and for each step:
//   error, ids   of an edit
//   changes      each {removed, added}, as keys, in the order in which they came
//   held         the hash of each chunk, by key
//   origin       [x, z] on the map
//   ground       at each of `probes`: null, or [height, level, walkable, water, ramp]
//   described    by key: position, mesh, collider and instances, of every STRIDE-th face
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { normal } from "../glb.mjs";
import { scratch } from "../programs.mjs";
import { generate, metadata, rect, serve, unary } from "../stock_client.mjs";

const TOKEN = "0123456789abcdef";
const STRIDE = 97;
const bearer = () => metadata({ authorization: `Bearer ${TOKEN}` });

function readWorlds() {
  const worlds = JSON.parse(fs.readFileSync(new URL("worlds.json", import.meta.url)));
  for (const world of worlds) {
    let player;
    for (const step of world.steps) {
      player = step.move ?? player;
      // Enough of them do not fit a URL, or one request for their reaches.
      if (step.repeat) step.add = Array(step.repeat).fill(step.add).flat();
      const around = Array.from({ length: 40 }, (_, i) => (world.radius * i) / 40);
      step.probes = around.map((r, i) => [player[0] + r * Math.sin(2.4 * i), player[1] + r * Math.cos(2.4 * i)]);
      step.probes.push([player[0] + 50_000, player[1]]);
      step.describe ??= [];
    }
  }
  return worlds;
}

// Of the requests that reach it, some get a 503, and some only half of their answer.
export async function startFlakyProxy(t, target, period = 23) {
  const proxy = http.createServer((request, response) => {
    const turn = request.method === "OPTIONS" ? -1 : ++proxy.requests % period;
    const cors = { "Access-Control-Allow-Origin": "*" };
    if (turn === 2) return response.writeHead(503, cors).end("try again");
    const options = { method: request.method, headers: request.headers };
    const onward = http.request(target + request.url, options, async (answer) => {
      response.writeHead(answer.statusCode, answer.headers);
      const body = Buffer.concat(await answer.toArray());
      if (turn !== 3) return response.end(body);
      ++proxy.cuts;
      response.write(body.subarray(0, body.length / 2), () => response.socket.end());
    });
    request.pipe(onward.on("error", () => response.destroy()));
  });
  Object.assign(proxy, { requests: 0, cuts: 0 });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    proxy.close();
    proxy.closeAllConnections();
  });
  return Object.assign(proxy, { url: `http://127.0.0.1:${proxy.address().port}` });
}

const parseKey = (key) => {
  const [x, z, lod = 0] = key.match(/-?\d+/g).map(Number);
  return { x, z, lod, side: 2 ** lod };
};
const span = ({ x, z, side }) => [x * side, z * side, (x + 1) * side, (z + 1) * side];
const overlap = (a, b) => Math.min(...[0, 1].map((k) => Math.min(a[k + 2], b[k + 2]) - Math.max(a[k], b[k])));

function assertNear(found, wanted, what, error = 2e-3) {
  const [a, b] = [found, wanted].map((numbers) => [numbers].flat(3));
  assert.equal(a.length, b.length, what);
  a.forEach((value, i) => assert.ok(Math.abs(value - b[i]) < error, `${what}: ${found} is not ${wanted}`));
}

function checkRings(world, header, player, held) {
  const squares = held.map(parseKey);
  for (const [i, a] of squares.entries()) {
    for (const b of squares.slice(0, i)) {
      const shared = overlap(span(a), span(b));
      assert.ok(shared < 0 || (shared === 0 && Math.abs(a.lod - b.lod) <= 1), `${held[i]} fits its neighbours`);
    }
  }
  const far = Math.max(world.radius, world.far_radius);
  const { min, max } = header.bounds;
  for (let i = 0; i < 2000; ++i) {
    const away = far * (i / 2000) ** 2;
    const [x, z] = [Math.sin(2.4 * i), Math.cos(2.4 * i)].map((part, k) => (player[k] + away * part) / header.chunk_size);
    if (x < min.x || z < min.z || x >= max.x + 1 || z >= max.z + 1) continue;
    const square = squares.find((each) => overlap(span(each), [x, z, x, z]) >= 0);
    assert.ok(square && (away > world.radius || square.lod === 0), `ground ${away} m away`);
  }
  const at = player.map((metres) => metres / header.chunk_size);
  for (const square of squares) {
    assert.ok(-overlap(span(square), [...at, ...at]) < (far + header.overhang) / header.chunk_size + 0.6, "nothing far off is kept");
  }
}

// No place that had ground before, and has in the end, is ever without.
function checkNoHoles(before, changes, after) {
  const held = new Set(before);
  const under = (keys, square) => [...keys].some((key) => overlap(span(parseKey(key)), square) > 0);
  for (const { removed, added } of changes) {
    for (const key of removed) assert.ok(held.delete(key), `${key} was held`);
    for (const key of added) assert.ok(!held.has(key) && held.add(key), `${key} was not held`);
    for (const gone of removed.map(parseKey).map(span)) {
      for (const key of after.filter((each) => under([each], gone))) assert.ok(held.has(key), `a hole at ${key}`);
    }
  }
  assert.deepEqual([...held].sort(), [...after].sort());
}

function checkChunk(engine, header, chunk, origin, found) {
  const toEngine = ([x, y, z]) => [engine.mirrored ? -x : x, y, z];
  const scale = 2 ** chunk.lod;
  const start = [chunk.coord.x, chunk.coord.z].map((at, k) => at * scale * header.chunk_size - origin[k]);
  assertNear(found.position, toEngine([start[0], 0, start[1]]), "position");
  const faces = ({ positions, indices, triangle_count }) =>
    Array.from({ length: Math.ceil(triangle_count / STRIDE) }, (_, i) =>
      [0, 1, 2].map((k) => {
        const at = 6 * indices.readUInt16LE(2 * (3 * STRIDE * i + k));
        return [0, 1, 2].map((axis) => positions.readInt16LE(at + 2 * axis) * (axis === 1 ? header.height_unit : header.unit * scale));
      }),
    );
  const wound = ([a, b, c]) => (engine.clockwise ? [a, c, b] : [a, b, c]).map(toEngine);
  const drawn = faces(chunk);
  assert.ok(drawn.length > 10);
  assert.equal(found.mesh.length, drawn.length);
  drawn.forEach((corners, i) => {
    const srgb = [...chunk.colors.subarray(3 * STRIDE * i, 3 * STRIDE * i + 3)].map((byte) => byte / 255);
    const linear = srgb.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
    assertNear(found.mesh[i].corners, wound(corners), "corners");
    assertNear(found.mesh[i].normal, toEngine(normal(corners)), "normal");
    assertNear(found.mesh[i].color, engine.linear ? linear : srgb, "colour", 0.005);
  });
  assertNear(found.collider, faces(chunk.collision ?? chunk).map(wound), "collider");
  const { ids = [], types, positions, yaws, scales, radii } = chunk.placements ?? {};
  assert.deepEqual(found.instances.map(({ id, type }) => [id, type]), ids.map((id, i) => [id, header.object_types[types[i]]]));
  found.instances.forEach((instance, i) => {
    const [x, y, z] = positions.slice(3 * i, 3 * i + 3);
    const ahead = toEngine([Math.sin(yaws[i]), 0, Math.cos(yaws[i])]);
    const wanted = [toEngine([start[0] + x, y, start[1] + z]), ahead, scales[i], radii[i]];
    assertNear([instance.position, instance.ahead, instance.scale, instance.radius], wanted, "instance");
  });
}

async function checkWorld(engine, client, world, report) {
  if (world.refused) return assert.match(report.error, new RegExp(world.refused));
  assert.equal(report.error, undefined);
  const map = { seed: world.seed, preset: world.preset, recipe: world.recipe };
  const fetchChunk = (key, edits) => {
    const { x, z, lod } = parseKey(key);
    return generate(client, { ...map, edits, lod, chunks: rect(x, z, x, z), parts: { collision: lod === 0 } }, bearer());
  };
  const { header } = await fetchChunk("0,0", []);
  const start = { x: engine.mirrored ? -report.start[0] : report.start[0], z: report.start[2] };
  const [floor] = (await unary(client, "QuerySurface", { ...map, positions: [start] }, bearer())).samples;
  assert.ok(floor.walkable && Math.abs(floor.height - report.start[1]) < 0.01, "the start is on the ground");
  if (header.match) assertNear(start.z, header.match.spawns[0].position.z, "spawn");

  const edits = new Map();
  let [held, player] = [[], undefined];
  for (const [index, step] of world.steps.entries()) {
    const found = report.steps[index];
    player = step.move ?? player;
    if (step.refused) {
      assert.match(found.error, new RegExp(step.refused));
      assert.deepEqual(found.changes, []);
    } else if (step.add) {
      assert.equal(found.error, undefined);
      assert.deepEqual(found.ids, step.add.map(({ id }, i) => String(id ?? i + 1)));
      assert.equal(found.changes.length, 1, "changed chunks come together");
      for (const id of step.withdraw ?? []) edits.delete(String(id));
      step.add.forEach((edit, i) => edits.set(found.ids[i], { ...edit, id: found.ids[i] }));
    }
    checkNoHoles(held, found.changes, Object.keys(found.held));
    held = Object.keys(found.held);
    checkRings(world, header, player, held);
    if (step.origin) assertNear(found.origin, step.origin, "origin", header.chunk_size / 2 + 1);
    for (const key of held) {
      const [chunk] = (await fetchChunk(key, [...edits.values()])).chunks;
      assert.equal(BigInt(`0x${found.held[key]}`), BigInt(chunk.content_hash), `step ${index}, chunk ${key}`);
      if (step.describe.includes(key)) checkChunk(engine, header, chunk, found.origin, found.described[key]);
    }
    for (const key of step.describe) assert.ok(held.includes(key), `${key} is among ${held.join("; ")}`);
    const positions = step.probes.slice(0, -1).map(([x, z]) => ({ x, z }));
    const { samples } = await unary(client, "QuerySurface", { ...map, edits: [...edits.values()], positions }, bearer());
    assert.equal(found.ground.at(-1), null);
    samples.forEach(({ height, level, walkable, water, ramp }, i) => {
      assertNear(found.ground[i][0], height, "height");
      assert.deepEqual(found.ground[i].slice(1), [level, walkable, water, ramp]);
    });
  }
}

// `engine` is {mirrored, clockwise, linear}. `drive` takes {server, token, stride, worlds}, and
// resolves to a report for each world.
export async function passSharedTest(t, engine, drive) {
  const tokens = scratch(t)("tokens", `game ${TOKEN}\n`);
  const server = await serve(t, ["--web=127.0.0.1:0", "--allow-origin=*", "--tokens", tokens]);
  const proxy = await startFlakyProxy(t, server.web);
  const worlds = readWorlds();
  const reports = await drive({ server: proxy.url, token: TOKEN, stride: STRIDE, worlds });
  assert.equal(reports.length, worlds.length);
  assert.ok(proxy.cuts >= 3);
  for (const [i, world] of worlds.entries()) {
    await t.test(world.name, () => checkWorld(engine, server.client, world, reports[i]));
  }
}
