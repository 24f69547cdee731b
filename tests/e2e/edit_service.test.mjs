// Edits in every call, as a stock client sees them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "./server.mjs";
import { collect, generate, key, pushback, rect, serve, status, unary } from "./stock_client.mjs";

const world = { seed: "9", preset: "endless" };
const ada = { name: "ada", x: 0, z: 0, radius: 150 };
const dig = (id, x, z, level = 1, radius = 4) => ({ id, shape: { disc: { x, z, radius }, level } });
const hashes = (chunks) => new Map(chunks.map((chunk) => [key(chunk.coord), chunk.content_hash]));
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
// Digs that lie apart, and far from ada.
const scattered = (count, first = 0) =>
  many(count, (i) => dig(first + i, 5000 + 40 * ((first + i) % 400), 40 * ((first + i) / 400)));
// Each reaches about 250 chunks, and so counts many times.
const huge = (i) => dig(i, 5000 + 500 * i, 0, 1, 1000);

// Opens a stream. The result sends requests, and gives the events until the server has caught up.
function explore(t, client) {
  const stream = client.ExploreWorld();
  const messages = stream[Symbol.asyncIterator]();
  t.after(() => stream.on("error", () => {}).cancel());
  let sent = 0;
  return async (...requests) => {
    for (const request of requests) stream.write(sent++ === 0 ? { world, ...request } : request);
    const events = { kinds: [], chunks: [], refused: [], applied: [] };
    for (;;) {
      const { value } = await messages.next();
      if (Number(value.caught_up?.requests) === sent) return events;
      events.kinds.push(value.payload);
      if (value.chunk) events.chunks.push({ ...value.chunk, edit_ids: value.edit_ids });
      if (value.edits_applied) events.applied.push(Number(value.edits_applied.requests));
      events.refused.push(...(value.edits_refused?.edits ?? []));
    }
  };
}

test("only reached chunks are built, and the rest are shared with every world", async (t) => {
  const server = await serve(t);
  const request = { ...world, chunks: rect(-3, -3, 2, 2) };
  const plain = await generate(server.client, request);
  const edits = [dig(2, 64, 64), dig(1, 70, 60, 6)];
  const messages = await server.client.GenerateMap({ ...request, edits }).toArray();
  assert.ok(messages[0].knows_edits);
  assert.equal(messages[0].header.map_id, plain.header.map_id);
  const reached = messages.filter(({ edit_ids }) => edit_ids.length > 0);
  assert.deepEqual(reached.find(({ chunk }) => key(chunk.coord) === "0,0").edit_ids, ["1", "2"]);
  const { summary } = messages.at(-1);
  assert.equal(Number(summary.cached_chunks), 36 - reached.length);
  assert.equal(await server.metric("terrace_edited_chunks_generated_total"), reached.length);
  assert.notEqual(summary.content_hash, plain.summary.content_hash);

  // Another game has the same edits in another order, and more of its own elsewhere.
  const other = [...scattered(100, 10), ...[...edits].reverse()];
  const shared = await generate(server.client, { ...request, edits: other });
  assert.deepEqual(
    [shared.summary.cached_chunks, shared.summary.content_hash],
    ["36", summary.content_hash],
  );
  // A third uses the same ids for other edits.
  const third = await generate(server.client, { ...request, edits: [dig(2, 64, 64, 7), edits[1]] });
  assert.notEqual(third.summary.content_hash, summary.content_hash);
  assert.deepEqual((await generate(server.client, request)).chunks, plain.chunks);
  await until("the log", () => /method=GenerateMap status=OK .* edits=102 /.test(server.log));
});

test("max_chunks and skip_chunks cut a map into runs", async (t) => {
  const { client } = await serve(t);
  const request = { ...world, chunks: rect(0, 0, 5, 4) };
  const runs = [];
  for (const skip_chunks of [0, 13, 26]) {
    runs.push(...(await generate(client, { ...request, skip_chunks, max_chunks: 13 })).chunks);
  }
  assert.deepEqual(runs, (await generate(client, request)).chunks);
});

test("a bad edit fails a call by its id, before any message", async (t) => {
  const { client } = await serve(t);
  const area = { min: { x: 0, z: 0 }, max: { x: 99, z: 99 } };
  for (const [edits, details] of [
    [[dig(1, 0, 0), dig(77, 0, 0, 31)], /^edit 77: .*level/],
    [[dig(5, 0, 0), dig(5, 0, 0, 2)], /^edit 5: another edit has this id/],
    [[...scattered(500), dig(600, NaN, 0)], /^edit 600: .*x/],
    [many(32769, (id) => ({ id })), /32769 entries; it must have at most 32768/],
    [many(2500, huge), /^edit \d+: a request may have 32768 edits/],
  ]) {
    const refusal = { code: status.INVALID_ARGUMENT, details };
    const call = generate(client, { ...world, chunks: rect(0, 0, 0, 0), edits });
    await assert.rejects(call, { ...refusal, map: { chunks: [], kinds: [] } });
    await assert.rejects(unary(client, "QuerySurface", { ...world, edits }), refusal);
    const places = { ...world, area, count: 1, edits };
    await assert.rejects(unary(client, "QueryPlaces", places), refusal);
  }
});

test("a stream gets changed chunks as a group, and outlives a bad edit", async (t) => {
  const server = await serve(t);
  const update = explore(t, server.client);
  const start = await update({ viewers: [ada] });
  assert.deepEqual(start.applied, []);
  const before = hashes(start.chunks);

  const corner = await update({ edits: [dig(1, 0, 0, 8, 9), dig(2, 0, 0, 31), { id: 3 }] });
  assert.deepEqual(corner.kinds, ["edits_refused", ...many(4, () => "chunk"), "edits_applied"]);
  assert.deepEqual(corner.applied, [2]);
  assert.deepEqual(
    corner.refused.map(({ id, code, reason }) => [id, code, reason.split(":")[0]]),
    [2, 3].map((id) => [`${id}`, status.INVALID_ARGUMENT, `edit ${id}`]),
  );
  for (const chunk of corner.chunks) assert.deepEqual(chunk.edit_ids, ["1"]);

  for (const nothing of [{ edits: [dig(1, 0, 0, 8, 9)] }, { withdraw_edits: [99] }]) {
    assert.deepEqual((await update(nothing)).kinds, ["edits_applied"]);
  }
  // The second dig reaches four chunks too, and changes one.
  assert.equal((await update({ edits: [dig(4, 30, 30)] })).chunks.length, 1);
  assert.equal(await server.metric("terrace_rechecked_chunks_total", '"changed'), 5);

  const undone = await update({ withdraw_edits: [1, 4] });
  assert.equal(undone.chunks.length, 4);
  for (const [at, hash] of hashes(undone.chunks)) assert.equal(hash, before.get(at));
  const counts = ["withdrawn", "refused"].map((kind) => server.metric("terrace_edits_total", kind));
  assert.deepEqual(await Promise.all(counts), [2, 2]);
});

test("messages tied by `more` take effect together", async (t) => {
  const { client } = await serve(t);
  const update = explore(t, client);
  const { chunks, applied } = await update(
    { viewers: [ada], more: true },
    { edits: scattered(3000, 10), more: true },
    { edits: [dig(1, 64, 64)] },
  );
  assert.deepEqual(applied, [3]);
  const home = chunks.filter(({ coord }) => key(coord) === "0,0");
  assert.deepEqual(home.map(({ edit_ids }) => edit_ids), [["1"]]);

  // A caller that hangs up has said all that it will.
  const stream = client.ExploreWorld();
  stream.end({ world, viewers: [ada], more: true });
  assert.equal((await collect(stream)).chunks.length, chunks.length);
});

test("a resumed stream checks held versions, and takes held chunks for unedited", async (t) => {
  const { client, metric } = await serve(t);
  const edits = [dig(1, 64, 64)];
  const { chunks } = await explore(t, client)({ viewers: [ada], edits });
  const held_versions = chunks.map(({ coord, content_hash }) => ({ coord, content_hash }));
  const resume = async (request) => {
    const events = await explore(t, client)({ viewers: [ada], ...request });
    assert.deepEqual(events.applied, [1]);
    return events.chunks.map(({ coord }) => key(coord)).sort();
  };
  assert.deepEqual(await resume({ held_versions, edits }), []);
  assert.deepEqual(await resume({ held_versions }), ["0,0"]);
  assert.equal(await metric("terrace_rechecked_chunks_total", "unchanged"), 2 * chunks.length - 1);
  const reached = chunks.filter(({ edit_ids }) => edit_ids.length > 0);
  assert.deepEqual(
    await resume({ held_chunks: chunks.map(({ coord }) => coord), edits }),
    reached.map(({ coord }) => key(coord)).sort(),
  );
});

test("the fullest chunk and the longest list of refusals fit their messages", async (t) => {
  const { client } = await serve(t);
  const update = explore(t, client);
  const { header } = await generate(client, { ...world, chunks: rect(0, 0, 0, 0) });
  const type = header.object_types[0];
  const id = (i) => `${2n ** 63n + BigInt(i)}`;
  const trees = many(8193, (i) => ({
    id: id(i),
    place: { type, x: 19 + (i % 91), z: 19 + Math.floor(i / 91) },
  }));
  const { chunks, refused } = await update({ viewers: [ada], edits: trees });
  assert.equal(chunks.find(({ coord }) => key(coord) === "0,0").edit_ids.length, 8192);
  assert.deepEqual(refused.map((edit) => edit.id), [id(0)]);
  assert.match(refused[0].reason, /chunk 0,0/);
  const empty = await update({ edits: many(32768, (i) => ({ id: id(10000 + i) })) });
  assert.equal(empty.refused.length, 32768);
});

test("a stream refuses edits past its limit, and has room again after a withdrawal", async (t) => {
  const server = await serve(t, ["--stream-mb", "1024"]);
  const update = explore(t, server.client);
  const batches = many(5, (batch) => ({ edits: many(1800, (i) => huge(1800 * batch + i)) }));
  const { refused } = await update({ viewers: [ada] }, ...batches);
  assert.ok(refused.length > 0 && refused.length < 1800, `${refused.length}`);
  assert.match(refused[0].reason, /^edit 7200: a stream may have 131072 edits/);
  assert.ok((await server.metric("terrace_stream_bytes")) > 50e6);
  assert.deepEqual((await update({ withdraw_edits: [0, 1], edits: [huge(7200)] })).refused, []);
});

test("edits count in admission", async (t) => {
  const server = await serve(t, ["--stream-mb", "8"]);
  const update = explore(t, server.client);
  await update({ viewers: [{ ...ada, radius: 1 }] });
  const full = (error) => error.code === status.RESOURCE_EXHAUSTED && pushback(error) >= 100;
  const request = { ...world, chunks: rect(0, 0, 0, 0) };
  await assert.rejects(generate(server.client, { ...request, edits: scattered(9000) }), full);
  await assert.rejects(explore(t, server.client)({ edits: scattered(9000) }), full);
  await assert.rejects(explore(t, server.client)({ edits: many(400, huge) }), full);
  assert.equal(await server.metric("terrace_limited_calls_total", "memory"), 3);
  await generate(server.client, { ...request, edits: scattered(500) });
  assert.equal((await update({ edits: [dig(1, 0, 0, 8)] })).chunks.length, 4);
});
