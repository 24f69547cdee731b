// QueryPlaces, as a stock client sees it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "./server.mjs";
import { generate, pushback, rect, serve, status, unary } from "./stock_client.mjs";

const around = (half) => rect(-half, -half, half, half);
const island = { seed: "3", count: 24, room: 2 };
const endless = { ...island, preset: "endless", area: around(120) };
const largest = { ...endless, area: around(895), count: 1024 };

test("places lie on free ground, and repeat on another server", async (t) => {
  const [{ client }, other] = [await serve(t), await serve(t, ["--cache-mb", "0"])];
  for (const request of [island, endless]) {
    const answer = await unary(client, "QueryPlaces", request);
    assert.equal(answer.places.length, 24);
    assert.deepEqual(await unary(other.client, "QueryPlaces", request), answer);
    assert.notDeepEqual(await unary(client, "QueryPlaces", { ...request, draw: 1 }), answer);

    const chunks = request.area && rect(-2, -2, 1, 1);
    const map = await generate(client, { ...request, chunks });
    assert.equal(answer.map_id, map.header.map_id);
    const objects = map.chunks.flatMap(({ coord, placements }) =>
      (placements?.radii ?? []).map((radius, i) => ({
        x: coord.x * map.header.chunk_size + placements.positions[3 * i],
        z: coord.z * map.header.chunk_size + placements.positions[3 * i + 2],
        radius,
      })),
    );
    const blocking = objects.filter(({ radius }) => radius > 0);
    assert.ok(blocking.length > 50);

    for (const { position, level } of answer.places) {
      const rim = Array.from({ length: 16 }, (_, i) => ({
        x: position.x + 2 * Math.cos((i * Math.PI) / 8),
        z: position.z + 2 * Math.sin((i * Math.PI) / 8),
      }));
      const positions = [position, ...rim];
      const { samples } = await unary(client, "QuerySurface", { ...request, positions });
      assert.equal(samples[0].height, position.y);
      assert.ok(samples.every((at) => at.walkable && !at.water && !at.ramp && at.level === level));
      for (const { x, z, radius } of blocking) {
        assert.ok(Math.hypot(x - position.x, z - position.z) >= radius + 2);
      }
    }
  }
});

test("a second search builds nothing, and both are logged and counted", async (t) => {
  const server = await serve(t);
  for (const draw of [0, 1]) await unary(server.client, "QueryPlaces", { ...endless, draw });
  assert.equal(await server.metric("terrace_chunks_generated_total"), 16);
  assert.equal(await server.metric("terrace_cache_hits_total"), 16);
  assert.equal(await server.metric("terrace_calls_total", 'method="QueryPlaces",status="OK"'), 2);
  await until("the log", () => /method=QueryPlaces status=OK .*seed=3 /.test(server.log));
});

test("bad requests are refused with the cause, before any work", async (t) => {
  const server = await serve(t);
  for (const [request, details, code = status.INVALID_ARGUMENT] of [
    [{ ...island, seed: "" }, /seed/],
    [{ seed: "3" }, /count is 0; it must be 1 to 1024/],
    [{ ...island, room: 65 }, /room is 65; .* 0 to 64/],
    [{ ...island, area: {} }, /lesser x and z/],
    [{ ...island, area: around(Infinity) }, /finite/],
    [{ ...island, area: rect(5000, 0, 5010, 10) }, /past the edge/, status.OUT_OF_RANGE],
    [{ ...endless, area: undefined }, /area is unset/],
    [{ ...endless, area: around(897) }, /at most 256/],
  ]) {
    await assert.rejects(unary(server.client, "QueryPlaces", request), { code, details });
  }
  assert.equal(await server.metric("terrace_plans_generated_total"), 0);
});

test("the largest search is admitted only when its memory is free", async (t) => {
  const server = await serve(t, ["--stream-mb", "128"]);
  const open = server.client.ExploreWorld().on("error", () => {});
  open.write({ world: endless });
  await until("an open call", () => server.metric("terrace_stream_bytes"));
  const refusal = await unary(server.client, "QueryPlaces", largest).catch((error) => error);
  assert.match(refusal.details, /limit of memory/);
  assert.ok(pushback(refusal) > 0);
  assert.equal((await unary(server.client, "QueryPlaces", endless)).places.length, 24);

  open.cancel();
  await until("it to end", async () => (await server.metric("terrace_streams")) === 0);
  assert.equal((await unary(server.client, "QueryPlaces", largest)).places.length, 1024);
});

test("a search that is cancelled or out of time gives everything back", async (t) => {
  const server = await serve(t, ["--workers", "1"]);
  const idle = async () => {
    const names = ["streams", "stream_bytes", "backlog_chunks"];
    const values = await Promise.all(names.map((name) => server.metric(`terrace_${name}`)));
    return values.every((value) => value === 0);
  };
  let call;
  const ended = new Promise((resolve) => (call = server.client.QueryPlaces(largest, resolve)));
  await until("the search to start", () => server.metric("terrace_stream_bytes"));
  call.cancel();
  assert.equal((await ended).code, status.CANCELLED);
  await until("the server to be idle", idle);

  const late = unary(server.client, "QueryPlaces", largest, { deadline: Date.now() + 30 });
  await assert.rejects(late, { code: status.DEADLINE_EXCEEDED });
  await until("the server to be idle", idle);
  assert.equal((await unary(server.client, "QueryPlaces", island)).places.length, 24);
});
