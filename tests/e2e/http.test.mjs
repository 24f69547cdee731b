// The viewer's HTTP routes, as curl would use them.
import loader from "@grpc/proto-loader";
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { generate, run, scratch, terrace } from "./programs.mjs";
import { root, startServer } from "./server.mjs";

const { GenerateMap } = loader.loadSync("terrace/v1/service.proto", {
  includeDirs: [path.join(root, "proto")],
  longs: String,
})["terrace.v1.TerrainService"];

async function serve(t, ...args) {
  const server = await startServer(["--viewer", ...args]);
  t.after(async () => assert.equal(await server.stop(), 0));
  server.get = (route, init) => fetch(`${server.http}/v1/${route}`, init);
  return server;
}

async function messages(response) {
  assert.equal(response.status, 200);
  const bytes = Buffer.from(await response.arrayBuffer());
  const all = [];
  for (let at = 0; at < bytes.length;) {
    let length = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      length |= (bytes[at] & 127) << shift;
      more = bytes[at++] > 127;
    }
    all.push(GenerateMap.responseDeserialize(bytes.subarray(at, (at += length))));
  }
  return all;
}

test("a stream over HTTP is the map that gRPC sends, from the same cache", async (t) => {
  const server = await serve(t);
  const map = await generate("--server", server.address, "--seed=my 世界", "--set=noise.octaves=3");
  const built = await server.metric("terrace_chunks_generated_total");
  const all = await messages(await server.get("map?seed=my+世界&set=noise.octaves=3"));
  assert.equal(all[0].header.mapId, map.map_id);
  assert.equal(all.length, map.chunks + 2);
  assert.equal(BigInt(all.at(-1).summary.contentHash), BigInt(`0x${map.content_hash}`));
  assert.equal(await server.metric("terrace_chunks_generated_total"), built);

  const [, { chunk }] = await messages(
    await server.get("map?seed=1&chunks=-1,0:-1,0&colors=false"),
  );
  assert.deepEqual(
    [chunk.coord.x, chunk.colors, chunk.positions.length > 0],
    [-1, undefined, true],
  );
});

test("every object of every preset has a model of its own", async (t) => {
  const server = await serve(t);
  const { models } = await (await server.get("models")).json();
  const { presets } = await (await server.get("presets")).json();
  assert.ok(presets.length >= 7);
  for (const { name } of presets) {
    const [{ header }] = await messages(await server.get(`map?seed=1&preset=${name}&chunks=0,0:0,0`));
    assert.ok(header.objectTypes.length > 0);
    for (const type of header.objectTypes) assert.ok(type in models, `${type} of ${name}`);
  }
});

test("curl gets the files that the CLI writes", async (t) => {
  const server = await serve(t);
  const file = scratch(t);
  // Longer than httplib allows a form to be.
  const recipe = file("recipe.json", `{"width": 120, "depth": 90} // ${"-".repeat(10_000)}`);
  const choice = ["--preset=hell", "--recipe", recipe, "--set=noise.octaves=2"];
  const curl = async (route, query) => {
    const url = `${server.http}/v1/${route}?preset=hell&set=noise.octaves=2${query}`;
    const { status, stderr } = await run("curl", [
      "-fsS",
      "--noproxy",
      "*",
      "--data-binary",
      `@${recipe}`,
      "-o",
      file("got"),
      url,
    ]);
    assert.equal(status, 0, stderr);
    return fs.readFileSync(file("got"));
  };
  assert.equal(String(await curl("recipe", "")), (await terrace("recipe", ...choice)).stdout);
  const names = ["map.glb", "map.json", "map.png", "map.minimap.png", "map.height.png"];
  await generate("--seed=7", ...choice, ...names.flatMap((name) => ["--out", file(name)]));
  for (const name of names)
    assert.ok((await curl(name, "&seed=7")).equals(fs.readFileSync(file(name))), name);
});

test("bad requests get a status and a message that names the cause", async (t) => {
  const server = await serve(t, "--max-map-chunks", "300");
  const post = (body) => ({ method: "POST", body });
  for (const [route, status, pattern, init] of [
    ["map", 400, /seed/],
    ["map?seed=%FF", 400, /UTF-8/],
    ["map?seed=1&seed=2", 400, /seed is given twice/],
    ["map?sead=1", 400, /no parameter "sead"; use seed, preset/],
    ["map?seed=1&preset=iland", 400, /island/],
    ["map?seed=1&set=noise.octaves=40", 400, /^noise.octaves is 40/],
    ["map?seed=1&chunks=1,2", 400, /X0,Z0:X1,Z1/],
    ["map?seed=1&chunks=500,0:500,0", 400, /chunks/],
    ["map?seed=1&colors=no", 400, /true or false/],
    ["map.glb?seed=1&preset=endless", 400, /chunks/],
    ["map?seed=1&preset=endless&chunks=0,0:20,20", 400, /at most 300/],
    ["map.glb?seed=1&preset=endless&chunks=0,0:16,16", 400, /289 chunks.*at most 256/],
    ["map?seed=1&preset=arena&set=width=40&set=depth=40&set=match.players=16", 400, /match/],
    ["map?seed=1&preset=arena&set=match.resources.0.count=16&set=match.resources.0.radius=4", 422, /no room/],
    ["recipe", 400, /1:2: .*widht.*width/, post('{"widht": 3}')],
    ["recipe", 400, /must be a recipe file/, post(new FormData())],
    ["recipe", 413, /at most 524288 bytes/, post(" ".repeat(600_000))],
  ]) {
    const response = await server.get(route, init);
    assert.match(await response.text(), pattern, route);
    assert.equal(response.status, status, route);
    assert.match(response.headers.get("content-type"), /^text\/plain/);
  }
});

test("a range is clamped to the body, and one that starts past its end gets 416", async (t) => {
  const server = await serve(t);
  const get = async (route, headers = {}) => {
    const response = await fetch(`${server.http}/${route}`, { headers });
    const bytes = Buffer.from(await response.arrayBuffer());
    return [response.status, response.headers.get("content-range"), bytes];
  };
  const file = "v1/map.glb?seed=1&set=width=30&set=depth=30";
  for (const route of ["", "healthz", "v1/schema", "v1/recipe", file]) {
    const [, , whole] = await get(route);
    const size = whole.length;
    for (const [range, first, last] of [
      ["0-0", 0, 0],
      ["1-", 1, size - 1],
      [`1-${size}`, 1, size - 1],
      [`${size - 1}-9000000000000`, size - 1, size - 1],
      ["-2", size - 2, size - 1],
      [`-${size + 5}`, 0, size - 1],
    ]) {
      assert.deepEqual(
        await get(route, { Range: `bytes=${range}` }),
        [206, `bytes ${first}-${last}/${size}`, whole.subarray(first, last + 1)],
        `${route} ${range}`,
      );
    }
    for (const range of [`${size}-`, `${size + 9}-${size + 99}`, "-0"]) {
      const [status, stated] = await get(route, { Range: `bytes=${range}` });
      assert.deepEqual([status, stated], [416, `bytes */${size}`], `${route} ${range}`);
    }
    for (const headers of [
      { Range: `bytes=0-0,1-${size + 9}` },
      { Range: "bytes=1-", "If-Range": '"old"' },
    ]) {
      assert.deepEqual(await get(route, headers), [200, null, whole], route);
    }
  }
  assert.equal((await get("metrics", { Range: "bytes=9000000-" }))[0], 416);

  // A refusal and a stream are always whole.
  const [status, stated, message] = await get("v1/map?seed=1&preset=iland", { Range: "bytes=0-3" });
  assert.deepEqual([status, stated], [400, null]);
  assert.match(String(message), /island/);
  const stream = await server.get("map?seed=1&chunks=0,0:0,0", { headers: { Range: "bytes=0-3" } });
  assert.ok((await messages(stream)).at(-1).summary);
});

test("tokens and their rate limits hold on every route that does work", async (t) => {
  const tokens = scratch(t)("tokens", "slow 0123456789abcdef 0.01\n");
  const server = await serve(t, "--tokens", tokens);
  const routes = ["presets", "recipe?set=bad", "map?seed=1", "map.glb?seed=1", "map.png?bad"];
  const as = (token) => ({ headers: { Authorization: `Bearer ${token}` } });
  for (const route of routes) {
    assert.equal((await server.get(route)).status, 401, route);
    assert.equal((await server.get(route, as("fedcba9876543210"))).status, 401, route);
  }
  const picture = (init) =>
    server.get("height-image?size=1x1", { method: "POST", body: "ab", ...init });
  assert.equal((await picture()).status, 401);
  assert.equal((await server.get("recipe", as("0123456789abcdef"))).status, 200);
  assert.equal((await picture(as("0123456789abcdef"))).status, 429);
  for (const route of routes) {
    const response = await server.get(route, as("0123456789abcdef"));
    assert.equal(response.status, 429, route);
    assert.ok(Number(response.headers.get("retry-after")) > 0);
  }
  assert.equal(await server.metric("terrace_chunks_generated_total"), 0);
});

test("only two files are in memory at once", async (t) => {
  const server = await serve(t);
  // Each is larger than the sockets' buffers, so it stays open while nobody reads it.
  const route = "map.glb?seed=1&preset=endless&chunks=0,0:7,7&set=object_density=0";
  const unread = [await server.get(route), await server.get(route)];
  const third = await server.get(route);
  for (const response of unread) await response.body.cancel();
  assert.deepEqual(
    [...unread, third].map(({ status }) => status),
    [200, 200, 429],
  );
  assert.equal(third.headers.get("retry-after"), "1");
});

test("without --viewer there are no such routes", async (t) => {
  const server = await startServer();
  t.after(() => server.stop());
  for (const route of ["/", "/v1/map?seed=1"])
    assert.equal((await fetch(server.http + route)).status, 404);
});
