// The web port: what it offers beside gRPC, and to whom.
import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { makeCertificates } from "./certificates.mjs";
import { startCluster } from "./cluster.mjs";
import { curl } from "./curl.mjs";
import { assertFails, run, scratch } from "./programs.mjs";
import { freePort, program, until } from "./server.mjs";
import { collect, generate, methods, rect, serve, unary } from "./stock_client.mjs";

const WEB = "--web=127.0.0.1:0";
const CHUNK = "/v1/chunk?seed=1&at=0,0";
const TOKEN = { Authorization: "Bearer 0123456789abcdef" };
const edits = [{ id: "5", shape: { disc: { x: 9, z: 9, radius: 30 }, level: 7 } }];
const inUrl = (document) => `body=${encodeURIComponent(JSON.stringify(document))}`;

function delimited(method, bytes) {
  const messages = [];
  for (let at = 0; at < bytes.length; ) {
    let length = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      length |= (bytes[at] & 127) << shift;
      more = bytes[at++] > 127;
    }
    messages.push(methods[method].responseDeserialize(bytes.subarray(at, (at += length))));
  }
  return messages;
}

// A Chunk is field 2 of a response.
const asChunk = (bytes) => {
  const length = [bytes.length | 128, (bytes.length >> 7) | 128, bytes.length >> 14];
  return methods.GenerateMap.responseDeserialize(Buffer.concat([Buffer.from([18, ...length]), bytes])).chunk;
};

test("chunks come with every part, encoding and lod, and with edits, as over gRPC", async (t) => {
  const server = await serve(t, [WEB]);
  const recipe = { width: 300 };
  for (const [query, fields] of [
    ["", {}],
    ["&encoding=compact&navigation=true&collision=true", { encoding: 2, parts: { navigation: true, collision: true } }],
    ["&geometry=false&colors=false&placements=false&collision=true", { parts: { geometry: false, colors: false, placements: false, collision: true } }],
    ["&lod=2", { lod: 2 }],
  ]) {
    const { chunks } = await generate(server.client, { seed: "3", recipe, edits, chunks: rect(-1, -1, 0, 0), ...fields });
    const named = `seed=3&${inUrl({ ...recipe, edits })}${query}`;
    assert.deepEqual(asChunk((await curl(`${server.web}/v1/chunk?${named}&at=0,0`)).body), chunks[3], query);
    const { body } = await curl(`${server.web}/v1/map?${named}&chunks=-1,-1:0,0&skip_chunks=1&max_chunks=2`);
    assert.deepEqual(delimited("GenerateMap", body).slice(1, -1).map(({ chunk }) => chunk), chunks.slice(1, 3), query);
  }
});

test("the header and the queries are gRPC's answers, as JSON and as messages", async (t) => {
  const server = await serve(t, [WEB]);
  const json = async (target) => JSON.parse((await curl(`${server.web}/v1/${target}`)).body);
  const header = await json("header?seed=4&preset=endless");
  assert.equal(await server.metric("terrace_chunks_generated_total"), 0);
  const wanted = (await generate(server.client, { seed: "4", preset: "endless", chunks: rect(0, 0, 0, 0) })).header;
  for (const key of ["map_id", "chunk_size", "half_width", "bounds", "levels", "object_types", "warnings"]) assert.deepEqual(header[key], wanted[key], key);

  const area = { min: { x: -200, z: -150.5 }, max: { x: 300, z: 250 } };
  const rpc = async (method, request) => {
    const response = await fetch(`${server.web}/v1/rpc/${method}`, { method: "POST", body: methods[method].requestSerialize(request) });
    return delimited(method, Buffer.from(await response.arrayBuffer()));
  };
  for (const [target, method, request] of [
    [`surface?seed=4&position=9,9.5&position=1e4,0&${inUrl({ edits })}`, "QuerySurface", { seed: "4", edits, positions: [{ x: 9, z: 9.5 }, { x: 1e4 }] }],
    ["places?seed=4&count=3&room=2.5&draw=7&area=-200,-150.5:300,250", "QueryPlaces", { seed: "4", count: 3, room: 2.5, draw: 7, area }],
  ]) {
    const answer = await unary(server.client, method, request);
    assert.deepEqual(await rpc(method, request), [answer]);
    const withoutNulls = JSON.parse(JSON.stringify(answer, (_, value) => value ?? undefined));
    assert.deepEqual(await json(target), withoutNulls);
  }
  const world = { seed: "4", preset: "riverland", recipe: { ramps: { connect: false } } };
  const parts = await server.client.QueryFeatures(world).toArray();
  const features = await json("features?seed=4&preset=riverland&set=ramps.connect=false");
  for (const list of ["sites", "roads", "rivers"]) {
    assert.ok(features[list].length > 0);
    assert.deepEqual(features[list], parts.flatMap((part) => part[list]));
  }
  assert.deepEqual(await rpc("QueryFeatures", world), parts);
  assert.deepEqual(await rpc("ListPresets", {}), [await unary(server.client, "ListPresets", {})]);
  const map = await collect(server.client.GenerateMap({ seed: "4", max_chunks: 2 }));
  assert.deepEqual((await rpc("GenerateMap", { seed: "4", max_chunks: 2 })).slice(1, -1).map(({ chunk }) => chunk), map.chunks);
  assert.equal(await server.metric("terrace_calls_total", 'method="QueryPlaces"'), 3);
});

test("a bad request names its cause, and no cache may keep the refusal", async (t) => {
  const server = await serve(t, [WEB]);
  for (const [target, status, pattern, ...flags] of [
    ["/v1/chunk?seed=1", 400, /^at is ""/],
    ["/v1/chunk?seed=1&at=99,0", 400, /past the edge/],
    [`${CHUNK}&lod=9`, 400, /lod is "9".*0 to 8/],
    [`${CHUNK}&lod=1&collision=true`, 400, /far chunks have no/],
    [`${CHUNK}&encoding=zip`, 400, /plain or compact/],
    [`${CHUNK}&body={`, 400, /^recipe:1:/],
    [`${CHUNK}&body={}`, 400, /given twice/, "-d", "{}"],
    ["/v1/map?seed=1&skip_chunks=-1", 400, /skip_chunks is "-1"/],
    ["/v1/surface?seed=1&position=nan,0", 400, /position is "nan,0"/],
    ["/v1/places?seed=1", 400, /count/],
    ["/v1/places?seed=1&count=1&area=1,2", 400, /X0,Z0:X1,Z1/],
    ["/v1/features?seed=1&preset=frontier", 400, /area/],
    ["/v1/map.r16?seed=1&size=4097x4097", 400, /at most 2049/],
    ["/v1/map.glb?seed=1&glb=shiny", 400, /instancing/],
    ["/v1/rpc/GenerateMap", 400, /not a terrace.v1.GenerateMapRequest/, "-d", "text"],
    ["/v1/rpc/ExploreWorld", 404, /no such route/, "-d", ""],
    ...["/metrics", "/healthz", "/"].map((path) => [path, 404, /no such route/]),
    [`${CHUNK}&body=${"+".repeat(9000)}`, 414, /POST/],
  ]) {
    const { headers, body, ...answer } = await curl(server.web + target, {}, ...flags);
    assert.match(String(body), pattern, target);
    assert.deepEqual([answer.status, headers["cache-control"], headers.etag], [status, "no-store", undefined], target);
  }
  assert.equal((await curl(server.http + CHUNK)).status, 404);
  assert.match(String((await curl((await serve(t, [WEB, "--viewer"])).web)).body), /<title>Terrace/);
});

test("answers have ETags and lifetimes, and come packed if that is asked for", async (t) => {
  const [server, twin] = [await serve(t, [WEB]), await serve(t, [WEB])];
  const tags = new Set();
  for (const [target, days] of [[CHUNK, 365], [`${CHUNK}&lod=1`, 365], ["/v1/map?seed=1&max_chunks=3", 365], ["/v1/header?seed=1", 1], ["/v1/map.r16?seed=1&size=65x65", 1]]) {
    const plain = await curl(server.web + target, { "Accept-Encoding": "br, gzip;q=0" });
    const packed = await curl(twin.web + target, { "Accept-Encoding": "deflate, GZIP; q=0.5" });
    assert.deepEqual([plain.headers["content-encoding"], packed.headers["content-encoding"]], [undefined, "gzip"]);
    // A stream's summary has its timing.
    const same = target.includes("map?") ? -20 : undefined;
    assert.ok(gunzipSync(packed.body).subarray(0, same).equals(plain.body.subarray(0, same)), target);
    assert.ok(packed.body.length < 0.8 * plain.body.length);
    const { etag } = plain.headers;
    const again = await curl(twin.web + target, { "If-None-Match": `"other", ${etag}` });
    assert.deepEqual([again.status, again.body.length], [304, 0]);
    for (const { headers } of [plain, packed, again]) {
      assert.deepEqual([headers.etag, headers.vary, headers["cache-control"]], [etag, "Accept-Encoding", `public, max-age=${days * 86400}, immutable`]);
    }
    assert.equal((await curl(server.web + target, { "If-None-Match": [...tags].join(", ") })).status, 200);
    tags.add(etag);
  }
  const posted = await curl(server.web + CHUNK, {}, "-d", '{"width": 300}');
  assert.deepEqual([posted.status, posted.headers.etag, posted.headers["cache-control"]], [200, undefined, "no-store"]);
});

test("only listed origins get CORS headers, and a preflight needs no token", async (t) => {
  const tokens = scratch(t)("tokens", "game 0123456789abcdef\n");
  const server = await serve(t, [WEB, "--viewer", "--tokens", tokens, "--allow-origin", "HTTPS://Game.example:443/", "--allow-origin=http://localhost:5173"]);
  for (const [origin, allowed] of [["https://game.example", true], ["http://localhost:5173", true], ["https://game.example.org", false], ["null", false]]) {
    const echo = allowed ? origin : undefined;
    for (const base of [server.web, server.http]) {
      const preflight = await curl(base + CHUNK, { Origin: origin, "Access-Control-Request-Method": "GET" }, "-X", "OPTIONS");
      assert.deepEqual([preflight.status, preflight.headers["access-control-allow-origin"]], [allowed ? 204 : 403, echo]);
      if (allowed) assert.match(preflight.headers["access-control-allow-headers"], /Authorization/);
      for (const [token, status] of [[TOKEN, 200], [{}, 401]]) {
        const answer = await curl(base + CHUNK, { Origin: origin, ...token });
        assert.deepEqual([answer.status, answer.headers["access-control-allow-origin"]], [status, echo]);
        assert.match(answer.headers.vary, /Origin/);
      }
    }
    assert.equal((await curl(`${server.http}/metrics`, { Origin: origin })).headers["access-control-allow-origin"], undefined);
  }
  const listed = await serve(t, [WEB], { TERRACED_ALLOW_ORIGIN: "https://a.example, https://b.example" });
  assert.equal((await curl(listed.web + CHUNK, { Origin: "https://b.example" })).headers["access-control-allow-origin"], "https://b.example");
  for (const flag of ["--allow-origin=game.example", "--allow-origin=https://game.example/play", "--web=9480"]) {
    assertFails(await run(program("terraced"), [flag]), 2, /it must be like/);
  }
});

test("it has gRPC's tokens, rates, TLS and client certificates", async (t) => {
  const file = scratch(t);
  const server = await serve(t, [WEB, "--tokens", file("tokens", "slow 0123456789abcdef 0.01\n")]);
  const { headers } = await curl(server.web + CHUNK, TOKEN);
  assert.match(headers["cache-control"], /^private, /);
  for (const route of ["chunk", "header", "surface", "places", "features", "map.r16", "map.splat.png", "rpc/ListPresets"]) {
    const flags = route.startsWith("rpc") ? ["-d", ""] : [];
    assert.equal((await curl(`${server.web}/v1/${route}?seed=1`, {}, ...flags)).status, 401, route);
    const limited = await curl(`${server.web}/v1/${route}?seed=1`, TOKEN, ...flags);
    assert.ok(limited.status === 429 && limited.headers["retry-after"] > 0, route);
  }
  assert.equal((await curl(server.web + CHUNK, { "If-None-Match": headers.etag })).status, 401);
  assert.equal(await server.metric("terrace_limited_calls_total", 'limit="rate"'), 8);

  const tls = makeCertificates(file("tls"));
  const secure = await serve(t, [WEB, "--tls-cert", tls.serverCert, "--tls-key", tls.serverKey, "--tls-client-ca", tls.ca]);
  const get = (...flags) => curl(secure.web.replace("http", "https") + CHUNK, {}, "--cacert", tls.ca, ...flags);
  assert.equal((await get()).status, 403);
  assert.match((await get("--cert", tls.clientCert, "--key", tls.clientKey)).headers["cache-control"], /^private, /);
});

test("a file costs its token one call, and one that is being made at shutdown still comes", async (t) => {
  const server = await serve(t, [WEB, "--tokens", scratch(t)("tokens", "a 0123456789abcdef 0.01\nb fedcba9876543210\n")]);
  const tile = await curl(`${server.web}/v1/map.splat.png?seed=3&chunks=0,0:0,0&size=33x33&splat=beach+meadow,rest`, TOKEN);
  assert.equal(tile.status, 200, String(tile.body));
  const picture = curl(`${server.web}/v1/map.png?seed=1&size=2048x2048`, { Authorization: "Bearer fedcba9876543210" });
  await until("its chunks", () => server.log.includes("token=b"));
  server.stop();
  assert.equal(String((await picture).body.subarray(-8, -4)), "IEND");
  await server.exited;
});

test("many players at once are all served", async (t) => {
  const server = await serve(t, [WEB, "--workers=1"]);
  const ask = async (i) => (await fetch(`${server.web}/v1/chunk?seed=1&preset=endless&collision=true&at=${9 * i},0`)).arrayBuffer();
  const bodies = await Promise.all(Array.from({ length: 100 }, (_, i) => ask(i)));
  bodies.forEach((body, i) => assert.equal(asChunk(Buffer.from(body)).coord.x, 9 * i));
});

test("the shipped proxy offers it, and keeps a seed on one replica", async (t) => {
  const address = `127.0.0.1:${await freePort()}`;
  const { replicas, proxy } = await startCluster(t, [], { TERRACE_PROXY_WEB: address });
  const counts = () => Promise.all(replicas.map((replica) => replica.metric("terrace_calls_total", 'method="GenerateMap"')));
  await until("every replica to get a seed", async () => {
    await curl(`http://${address}/v1/header?seed=${Math.random()}`);
    return (await counts()).every((count) => count > 0);
  });
  const before = await counts();
  for (let x = 0; x < 6; ++x) assert.equal((await curl(`http://${address}/v1/chunk?seed=1&preset=endless&at=${x},0`)).status, 200, proxy.log);
  assert.deepEqual((await counts()).map((count, i) => count - before[i]).sort(), [0, 0, 6]);
});

test("a connection with a body that nothing read is not offered for reuse", async (t) => {
  const server = await serve(t, [WEB, "--allow-origin=*"]);
  const agent = new http.Agent({ keepAlive: true });
  t.after(() => agent.destroy());
  for (const method of ["GET", "HEAD", "OPTIONS", "POST"]) {
    for (const body of ["", "{}"]) {
      const request = http.request(server.web + CHUNK, { agent, method, headers: { "Content-Length": body.length } });
      const [answer] = await once(request.end(body), "response");
      await answer.toArray();
      assert.ok(answer.statusCode < 300, method);
      assert.equal(answer.headers.connection === "close", body !== "" && method !== "POST", `${method} ${body}`);
    }
  }
});
