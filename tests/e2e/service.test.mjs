// GenerateMap, ListPresets and the standard services, as a stock client sees them.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { run } from "./programs.mjs";
import { root, until } from "./server.mjs";
import { generate, key, rawCall, rect, serve, serving } from "./stock_client.mjs";
import { square, status, unary } from "./stock_client.mjs";

const small = { width: 40, depth: 40, point_spacing: 2 };
const generated = (server) => server.metric("terrace_chunks_generated_total");
const hashOf = (chunks) =>
  String(BigInt.asUintN(64, chunks.reduce((sum, chunk) => sum + BigInt(chunk.content_hash), 0n)));

test("a map", async (t) => {
  const server = await serve(t);
  const { client } = server;
  const map = await generate(client, { seed: "42" });

  await t.test("is a header, every chunk, and a summary that adds them up", () => {
    const { min, max } = map.header.bounds;
    const count = (max.x - min.x + 1) * (max.z - min.z + 1);
    assert.deepEqual(map.kinds, ["header", ...Array(count).fill("chunk"), "summary"]);
    assert.equal(new Set(map.chunks.map((chunk) => key(chunk.coord))).size, count);
    const total = (of) => String(map.chunks.reduce((sum, chunk) => sum + of(chunk), 0));
    assert.equal(map.summary.chunks, String(count));
    assert.equal(map.summary.triangles, total((chunk) => chunk.indices.length / 6));
    assert.equal(map.summary.placements, total((chunk) => chunk.placements?.ids.length ?? 0));
    assert.equal(map.summary.content_hash, hashOf(map.chunks));
    assert.ok(Number(map.summary.triangles) > 1000);
  });

  await t.test("comes from the cache the second time, however the seed is spelt", async () => {
    const again = await generate(client, { seed: " 0x2A", preset: "island" });
    assert.deepEqual(again.chunks, map.chunks);
    assert.equal(map.summary.cached_chunks, "0");
    assert.equal(again.summary.cached_chunks, map.summary.chunks);
    assert.equal(await generated(server), map.chunks.length);
    assert.equal(await server.metric("terrace_cache_hits_total"), map.chunks.length);
  });

  await t.test("is counted and logged once per call", async () => {
    const labels = 'method="GenerateMap",status="OK"';
    assert.equal(await server.metric("terrace_calls_total", labels), 2);
    assert.equal(await server.metric("terrace_first_chunk_seconds_count"), 2);
    assert.ok((await server.metric("terrace_stage_seconds_total", "encode")) > 0);
    const calls = () => server.log.split("\n").filter((line) => line.includes(" call "));
    await until("the log", () => calls().length === 2);
    assert.match(calls()[0], /info call method=GenerateMap status=OK peer=127.0.0.1:\d+ seed=42 /);
    assert.ok(calls()[0].includes(`map=${map.header.map_id} chunks=${map.chunks.length} cached=0`));
  });

  await t.test("runs in blocks of four by four, and resumes anywhere", async () => {
    const request = { ...square("order", 1), chunks: rect(-3, -1, 1, 3) };
    const { chunks } = await generate(client, request);
    const order = chunks.map((chunk) => key(chunk.coord));
    assert.deepEqual(order.slice(2, 6), ["-1,-1", "0,-1", "-3,0", "-2,0"]);
    assert.deepEqual(order.slice(15, 22), ["0,2", "1,-1", "1,0", "1,1", "1,2", "-3,3", "-2,3"]);
    for (const skip of [1, 16, 19, 24, 25]) {
      const rest = await generate(client, { ...request, skip_chunks: skip });
      assert.deepEqual(rest.chunks, chunks.slice(skip));
      assert.equal(rest.summary.content_hash, hashOf(chunks.slice(skip)));
    }
  });

  await t.test("carries only the parts that were asked for", async () => {
    const first = async (extra) =>
      (await generate(client, { seed: "42", chunks: rect(0, 0, 0, 0), ...extra })).chunks[0];
    const whole = await first({});
    const collision = await first({ parts: { colors: false, placements: false } });
    assert.deepEqual(collision.positions, whole.positions);
    assert.deepEqual([collision.colors.length, collision.placements], [0, null]);
    const looks = await first({ parts: { geometry: false } });
    assert.deepEqual([looks.indices.length, looks.colors], [0, whole.colors]);
    assert.equal(whole.navigation.length, 0);
  });

  await t.test("differs for seeds that a double or 32 bits would confuse", async () => {
    const seeds = ["4294967295", "18446744073709551615", "9007199254740992", "9007199254740993"];
    const maps = await Promise.all(seeds.map((seed) => generate(client, { seed, recipe: small })));
    assert.deepEqual(maps.map(({ header }) => header.seed), seeds);
    assert.equal(new Set(maps.map(({ summary }) => summary.content_hash)).size, seeds.length);
  });

  await t.test("can be made from the recipe of every listed preset", async () => {
    const { presets } = await unary(client, "ListPresets", {});
    assert.ok(presets.some(({ name }) => name === "paper"));
    for (const { name, description, recipe } of presets) {
      const request = { seed: "1", chunks: rect(0, 0, 0, 0) };
      const byName = await generate(client, { ...request, preset: name });
      assert.deepEqual(recipe, byName.header.recipe);
      assert.notEqual(description, "");
    }
  });
});

test("a bad request is refused before any work, with its cause", async (t) => {
  const server = await serve(t, ["--max-map-chunks", "5000"]);
  const { INVALID_ARGUMENT, OUT_OF_RANGE } = status;
  const edge = 2 ** 31 - 1;
  for (const [request, code, details] of [
    [{ seed: "" }, INVALID_ARGUMENT, /seed/],
    [{ seed: "x".repeat(100_000) }, INVALID_ARGUMENT, /seed/],
    [{ seed: "x".repeat(600_000) }, INVALID_ARGUMENT, /at most 524288/],
    [{ preset: "iland" }, INVALID_ARGUMENT, /island/],
    [{ preset: "世界".repeat(20_000) }, INVALID_ARGUMENT, /preset/],
    [{ recipe: { noise: { octaves: 1000 } } }, INVALID_ARGUMENT, /noise.octaves is 1000.* 1 to/],
    [{ recipe: { width: NaN } }, INVALID_ARGUMENT, /width/],
    [{ recipe: { generator_version: 3 } }, INVALID_ARGUMENT, /generator_version/],
    [{ recipe: { endless: true } }, INVALID_ARGUMENT, /needs a rectangle/],
    [{ encoding: 9 }, INVALID_ARGUMENT, /encoding/],
    [{ skip_chunks: "18446744073709551615" }, INVALID_ARGUMENT, /skip_chunks is 1844/],
    [{ chunks: rect(1, 0, 0, 0) }, INVALID_ARGUMENT, /chunks/],
    [{ chunks: rect(0, 0, 900, 0) }, OUT_OF_RANGE, /900/],
    [square("1", 71), INVALID_ARGUMENT, /5041 chunks.* at most 5000/],
    [{ ...square("1", 1), chunks: rect(-edge - 1, -edge - 1, edge, edge) }, OUT_OF_RANGE, /2147/],
  ]) {
    await assert.rejects(generate(server.client, { seed: "1", ...request }), { code, details });
  }
  const method = "/terrace.v1.TerrainService/GenerateMap";
  await assert.rejects(rawCall(server.client, method, "\x0a\x01\xff"), { details: /not UTF-8/ });
  const newerPart = "\x0a\x011\x2a\x02\x48\x01"; // seed "1", parts { 9: true }
  await assert.rejects(rawCall(server.client, method, newerPart), { details: /field number 9/ });
  await assert.rejects(rawCall(server.client, method), { details: /no request/ });
  assert.equal(await server.metric("terrace_plans_generated_total"), 0);
  assert.equal(await server.metric("terrace_streams"), 0);
});

test("health and reflection are served", async (t) => {
  const { client, http } = await serve(t);
  assert.ok(await serving(client));
  for (const route of ["healthz", "readyz"]) assert.ok((await fetch(`${http}/${route}`)).ok);
  const name = "terrace.v1.TerrainService";
  const check = (text) =>
    rawCall(client, "/grpc.health.v1.Health/Check", `\n${String.fromCharCode(text.length)}${text}`);
  assert.deepEqual(await check(name), [Buffer.from([8, 1])]);
  await assert.rejects(check("other"), { code: status.NOT_FOUND });
  const [services, file] = await rawCall(
    client,
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
    "\x3a\x00", // list_services
    `\x22${String.fromCharCode(name.length)}${name}`, // file_containing_symbol
  );
  assert.ok(services.includes(name));
  assert.ok(file.includes("GenerateMapRequest"));
});

test("buf curl finds both services by reflection, and calls them", async (t) => {
  const { address } = await serve(t);
  const curl = async (route, ...args) => {
    const buf = path.join(root, "tests/node_modules/.bin/buf");
    const plain = ["curl", "--protocol", "grpc", "--http2-prior-knowledge"];
    const result = await run(buf, [...plain, ...args, `http://${address}${route}`]);
    assert.equal(result.status, 0, result.stderr);
    return result.stdout;
  };
  const methods = await curl("", "--list-methods");
  for (const name of ["Health/Check", "Health/Watch", "TerrainService/GenerateMap"]) {
    assert.ok(methods.includes(name), methods);
  }
  const named = ["--data", '{"service": "terrace.v1.TerrainService"}'];
  const health = await curl("/grpc.health.v1.Health/Check", ...named);
  assert.deepEqual(JSON.parse(health), { status: "SERVING" });
  assert.ok(JSON.parse(await curl("/terrace.v1.TerrainService/ListPresets")).presets.length > 0);
});

test("a chunk has the same bytes however it came to be built", async (t) => {
  const one = await serve(t, ["--workers", "1", "--cache-mb", "1"]);
  const eight = await serve(t, ["--workers", "8"]);
  const lone = { ...square("same", 1), chunks: rect(2, 1, 2, 1) };
  const [cold] = (await generate(one.client, lone)).chunks;
  const block = await generate(eight.client, square("same", 8));
  assert.deepEqual(block.chunks[6], cold);

  assert.deepEqual((await generate(one.client, { ...square("same", 8) })).chunks, block.chunks);
  const request = { ...lone, chunks: rect(3, 1, 3, 1) };
  const evicted = await generate(one.client, request);
  assert.equal(evicted.summary.cached_chunks, "0");
  assert.deepEqual(evicted.chunks[0], block.chunks[7]);
  assert.ok((await one.metric("terrace_cache_bytes")) <= 2 ** 20);
});

test("overlapping requests build each chunk once, and give each object one id", async (t) => {
  const server = await serve(t);
  const areas = [rect(-3, -3, 2, 2), rect(-1, -2, 4, 3), rect(0, 0, 0, 5), rect(-3, -3, 2, 2)];
  const maps = await Promise.all(
    areas.map((chunks) => generate(server.client, { ...square("overlap", 1), chunks })),
  );
  const chunks = new Map();
  for (const chunk of maps.flatMap((map) => map.chunks)) {
    assert.deepEqual(chunk, chunks.get(key(chunk.coord)) ?? chunk);
    chunks.set(key(chunk.coord), chunk);
  }
  assert.equal(await generated(server), chunks.size);
  const ids = [...chunks.values()].flatMap((chunk) => chunk.placements?.ids ?? []);
  assert.ok(ids.length > 0);
  assert.equal(new Set(ids).size, ids.length);
});

test("32 callers share one cold map, though the first cancels", async (t) => {
  const server = await serve(t);
  const request = { ...square("crowd", 9), parts: { geometry: false, placements: false } };
  const first = server.client.GenerateMap(request).on("error", () => {});
  first.once("data", () => first.cancel());
  const others = Array.from({ length: 31 }, () => generate(server.client, request));
  const maps = await Promise.all(others);
  assert.equal(new Set(maps.map((map) => `${map.chunks.length} ${hashOf(map.chunks)}`)).size, 1);
  assert.equal(maps[0].chunks.length, 81);
  assert.equal(await generated(server), 81);
  assert.equal(await server.metric("terrace_plans_generated_total"), 1);
});
