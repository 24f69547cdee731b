// The JavaScript client as a user gets it: packed, and installed into an empty project.
import { MeshoptDecoder } from "meshoptimizer";
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { PNG } from "pngjs";
import { launchBrowser } from "./browser.mjs";
import { drive } from "./clients/driver.mjs";
import { passSharedTest, startFlakyProxy } from "./clients/shared.mjs";
import { serveFiles } from "./clients/static_site.mjs";
import { generate, run, scratch } from "./programs.mjs";
import { freePort, root, startServer } from "./server.mjs";
import { serve } from "./stock_client.mjs";

const file = scratch({ after });
async function succeed(command, args, cwd = file("game")) {
  const { status, stdout, stderr } = await run(command, args, { cwd });
  assert.equal(status, 0, stdout + stderr);
  return stdout.trim();
}
const filter = (name) => !/(node_modules|types)$/.test(name);
fs.cpSync(path.join(root, "client/js"), file("source"), { recursive: true, filter });
const packed = (await succeed("npm", ["pack", "--silent"], file("source"))).split("\n").at(-1);
fs.mkdirSync(file("game"));
file("game/package.json", '{"type": "module"}');
await succeed("npm", ["install", "--offline", "--no-audit", file(`source/${packed}`)]);
const terrace = await import(file("game/all.js", 'export * from "terrace-client";'));
const GLTF = { linear: true };
const WEB = ["--web=127.0.0.1:0"];

test("it passes the shared test in Node, in the compact encoding", async (t) => {
  await MeshoptDecoder.ready;
  await passSharedTest(t, GLTF, (task) => drive(terrace, task, MeshoptDecoder));
});

test("it passes the shared test in a page of another origin, where that is allowed", async (t) => {
  const browser = await launchBrowser();
  t.after(() => browser.close());
  const site = await serveFiles(t, file("game/node_modules/terrace-client"), path.join(root, "tests/e2e/clients"));
  const page = await browser.newPage();
  await page.goto(site);
  await passSharedTest(t, GLTF, (task) =>
    page.evaluate(async (given) => (await import("/driver.mjs")).drive(await import("/src/index.js"), given), task),
  );
  const open = async (...flags) => {
    const options = { server: (await serve(t, [...WEB, ...flags])).web, seed: 1, attempts: 1 };
    return page.evaluate(async (given) => (await (await import("/src/index.js")).World.open(given)).header.seed, options);
  };
  assert.equal(await open("--allow-origin", site), "1");
  await assert.rejects(open("--allow-origin=https://game.example"), new RegExp(`--allow-origin ${site}`));
});

test("the example page shows land under a sky", async (t) => {
  const browser = await launchBrowser();
  t.after(() => browser.close());
  const site = await serveFiles(t, path.join(root, "client/examples/web"), file("game"), path.join(root, "tests"));
  const server = await serve(t, [...WEB, "--allow-origin", site]);
  const page = await browser.newPage({ viewport: { width: 320, height: 200 } });
  // Time stands still, or a slow machine would fly past the island.
  await page.addInitScript("{ const next = requestAnimationFrame; requestAnimationFrame = (draw) => next(() => draw(0)); }");
  await page.goto(`${site}/?server=${server.web}&preset=island`);
  await page.getByText(/^[1-9]\d chunks$/).waitFor({ timeout: 200_000 });
  const { data } = PNG.sync.read(await page.screenshot({ timeout: 100_000 }));
  assert.deepEqual([...data.subarray(4 * 300, 4 * 300 + 3)], [0xcf, 0xe3, 0xf3]);
  const green = data.filter((value, i) => i % 4 === 1 && value > data[i - 1] + 15 && value > data[i + 1] + 15);
  assert.ok(green.length > 0.1 * 320 * 200);
});

test("its types let right code through, and stop wrong code", async () => {
  file("game/main.ts", `
    import { World, type Ground } from "terrace-client";
    const world = await World.open({ server: "http://127.0.0.1:9480", seed: 1n });
    const ground: Ground | undefined = world.groundAt(1, 2);
    const normals: Float32Array[] = (await world.update())?.added.map((chunk) => world.mesh(chunk).normals) ?? [];
    // @ts-expect-error
    world.moveTo("east", 0);
    // @ts-expect-error
    await World.open({ seed: 1 });`);
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "main.ts"];
  await succeed(file("source/node_modules/.bin/tsc"), flags);
});

test("a stream that breaks is resumed, and has each chunk once", async (t) => {
  const proxy = await startFlakyProxy(t, (await serve(t, WEB)).web, 4);
  proxy.requests = 1;
  let [sum, count] = [0n, 0];
  for await (const { hash } of new terrace.Client({ server: proxy.url }).chunks({ seed: 5 })) {
    [sum, count] = [BigInt.asUintN(64, sum + BigInt(`0x${hash}`)), count + 1];
  }
  const { content_hash, chunks } = await generate("--seed=5");
  assert.deepEqual([sum, count, proxy.cuts], [BigInt(`0x${content_hash}`), chunks, 1]);
});

test("a world keeps what it has while the server is away, and then goes on", async (t) => {
  const flags = [`--web=127.0.0.1:${await freePort()}`];
  const first = await startServer(flags);
  const world = await terrace.World.open({ server: first.web, seed: 2, radius: 150, attempts: 2 });
  await world.update();
  await first.stop();
  const edit = { shape: { disc: { x: 0, z: 0, radius: 5 }, level: 8 } };
  for (const step of [world.update(), world.edit({ add: [edit] })]) {
    await assert.rejects(step, { name: "TerraceError", status: 0, message: /does not answer/ });
  }
  assert.deepEqual([world.chunks.size, world.edits], [6, []]);
  await serve(t, flags);
  await world.edit({ add: [edit] });
  while (await world.update());
  assert.ok(world.chunks.size > 6);
  assert.equal(world.groundAt(0, 0).level, 8);
});

test("edits are taken as they are at the call, and bad ones change nothing", async (t) => {
  const options = { server: (await serve(t, WEB)).web, seed: 2 };
  const world = await terrace.World.open(options);
  const brush = { shape: { disc: { x: 0, z: 0, radius: 2 }, level: 5 } };
  await Promise.all([10, 20].map((x) => ((brush.shape.disc.x = x), world.edit({ add: [brush] }))));
  for (const [change, pattern] of [
    [[brush], /takes \{add, withdraw\}/],
    [{ add: [{ shape: { disc: { x: NaN, radius: 2 }, level: 5 } }] }, /x is NaN/],
    [{ add: [{ remove: { id: 2 ** 62 } }] }, /over 15 digits/],
    [{ add: Array(9000).fill(brush) }, /edits of chunk -?\d,-?\d take over/],
  ]) {
    await assert.rejects(world.edit(change), pattern);
  }
  assert.deepEqual(world.edits.map(({ shape }) => shape.disc.x), [10, 20]);
  assert.equal(world.groundAt(Infinity, 0), undefined);
  await assert.rejects(terrace.World.open({ ...options, map_id: "00" }), /for the map 00/);
});

test("a chunk decodes at any offset in memory, and a damaged one is refused", async (t) => {
  const client = new terrace.Client({ server: (await serve(t, WEB)).web });
  const bytes = await client.request("chunk", { seed: 1, at: "0,0" });
  const chunk = terrace.decodeChunk(bytes);
  for (const offset of [1, 2, 3]) {
    const shifted = new Uint8Array(bytes.length + offset).subarray(offset);
    shifted.set(bytes);
    assert.deepEqual(terrace.decodeChunk(shifted), chunk);
  }
  assert.throws(() => terrace.decodeChunk(bytes.subarray(0, 5000)), /cut short/);
  assert.throws(() => terrace.decodeChunk(Buffer.from("<html></html>")), /not a chunk/);
  const at = Buffer.from(bytes).indexOf(Buffer.from(chunk.indices.buffer));
  assert.throws(() => terrace.decodeChunk(Uint8Array.from(bytes).fill(255, at + 1, at + 2)), /damaged/);
});
