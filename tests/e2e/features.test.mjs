// Sites, roads and rivers over the wire and in files, and regions that are planned ahead.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { generate, scratch } from "./programs.mjs";
import { until } from "./server.mjs";
import { rect, serve, status } from "./stock_client.mjs";

async function query(client, request) {
  const messages = [];
  for await (const message of client.QueryFeatures(request)) messages.push(message);
  const all = (list) => messages.flatMap((message) => message[list] ?? []);
  return { messages, sites: all("sites"), roads: all("roads"), rivers: all("rivers") };
}

test("a large area comes in small messages, and builds no chunk", async (t) => {
  const server = await serve(t);
  const area = rect(-9000, -9000, 9000, 9000);
  const { messages, sites, roads } = await query(server.client, { seed: "1", preset: "frontier", area });
  const sizes = messages.map((each) => server.client.QueryFeatures.responseSerialize(each).length);
  assert.ok(Math.max(...sizes) < 1 << 19 && sizes.length > 4);
  const ids = new Set(sites.map(({ id }) => String(id)));
  assert.equal(ids.size, sites.length);
  assert.ok(roads.filter((road) => ids.has(String(road.from_site))).length > 0.9 * roads.length);
  assert.equal(await server.metric("terrace_chunks_generated_total"), 0);
  await until("the log", () => /method=QueryFeatures status=OK .*seed=1 /.test(server.log));
});

test("a map with none answers once, and a bad request is refused with the cause", async (t) => {
  const { client } = await serve(t);
  const plain = await query(client, { seed: "1" });
  assert.deepEqual([plain.messages.length, plain.sites, plain.rivers], [1, [], []]);
  for (const [request, details, code = status.INVALID_ARGUMENT] of [
    [{ preset: "frontier" }, /area is unset/],
    [{ preset: "frontier", area: rect(0, 0, 1e6, 1e6) }, /at most 4096, so ask in parts/],
    [{ preset: "riverland", area: rect(5000, 0, 5001, 1) }, /past the edge/, status.OUT_OF_RANGE],
  ]) {
    await assert.rejects(query(client, { seed: "1", ...request }), { code, details });
  }
});

test("files show them alike from a process, a server and the web route", async (t) => {
  const server = await serve(t, ["--viewer"]);
  const file = scratch(t);
  const choice = ["--seed=2", "--preset=riverland"];
  const outputs = (name) => [`--out=${file(`${name}.json`)}`, `--out=${file(`${name}.minimap.png`)}`];
  await generate(...choice, ...outputs("here"));
  await generate(...choice, ...outputs("there"), "--server", server.address);
  for (const kind of ["json", "minimap.png"]) {
    const here = fs.readFileSync(file(`here.${kind}`));
    const web = await fetch(`${server.http}/v1/map.${kind}?seed=2&preset=riverland`);
    assert.ok(here.equals(fs.readFileSync(file(`there.${kind}`))), kind);
    assert.ok(here.equals(Buffer.from(await web.arrayBuffer())), kind);
  }
  const json = JSON.parse(fs.readFileSync(file("here.json"), "utf8"));
  const answer = await query(server.client, { seed: "2", preset: "riverland" });
  assert.ok(answer.sites.length > 5 && answer.roads.length > 5 && answer.rivers.length > 5);
  assert.deepEqual(
    json.sites,
    answer.sites.map(({ id, type, position: { x, y, z }, radius }) => ({
      id: String(id),
      type,
      position: [x, y, z],
      radius,
    })),
  );
  assert.deepEqual([json.roads.length, json.rivers.length], [answer.roads.length, answer.rivers.length]);
});

// Only the order of events counts here: a runner takes far longer over a step than the server does.
test("once under way, a viewer's chunks wait for no region", async (t) => {
  const server = await serve(t);
  const stream = server.client.ExploreWorld();
  t.after(() => stream.on("error", () => {}).cancel());
  const messages = stream[Symbol.asyncIterator]();
  let requests = 0;
  const moveTo = async (x) => {
    const world = requests++ === 0 ? { seed: "5", preset: "frontier" } : undefined;
    stream.write({ world, viewers: [{ name: "runner", x, z: 0, radius: 200 }] });
    while (Number((await messages.next()).value.caught_up?.requests) !== requests);
    await until("the scout", async () => (await server.metric("terrace_scouting_streams")) === 0);
    return server.metric("terrace_region_waits_total");
  };
  const atStart = await moveTo(0);
  assert.ok(atStart > 0);
  for (let x = 300; x <= 3000; x += 300) assert.equal(await moveTo(x), atStart, `at ${x}`);
  assert.ok((await moveTo(50_000)) > atStart);
});
