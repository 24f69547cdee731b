// TLS, tokens, and what reaches the log.
import grpc from "@grpc/grpc-js";
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import https from "node:https";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { makeCertificates } from "./certificates.mjs";
import { launch, program, until } from "./server.mjs";
import { collect, generate, metadata, pushback, serve, serving } from "./stock_client.mjs";
import { rawCall, square, status, unary } from "./stock_client.mjs";

const folder = mkdtempSync(path.join(tmpdir(), "terrace-access-"));
after(() => rmSync(folder, { recursive: true }));
const ours = makeCertificates(path.join(folder, "ours"));
const theirs = makeCertificates(path.join(folder, "theirs"));
const tls = ["--tls-cert", ours.serverCert, "--tls-key", ours.serverKey];
const request = square("1", 1);

const secure = (...files) => grpc.credentials.createSsl(...files.map((file) => readFileSync(file)));
const bearer = (token) => metadata({ authorization: `Bearer ${token}` });

function tokenFile(name, text) {
  writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
}

// Certificates are checked against a host name.
async function serveTls(t, args) {
  const server = await serve(t, [...tls, ...args]);
  server.address = server.address.replace("127.0.0.1", "localhost");
  return server;
}

test("TLS serves only callers that speak it", async (t) => {
  const server = await serveTls(t, []);
  assert.equal((await generate(server.connect(secure(ours.ca)), request)).chunks.length, 1);
  await assert.rejects(generate(server.client, request), { code: status.UNAVAILABLE });
});

test("mutual TLS demands a certificate from our authority, on both ports", async (t) => {
  const server = await serveTls(t, ["--tls-client-ca", ours.ca, "--viewer"]);
  const known = server.connect(secure(ours.ca, ours.clientKey, ours.clientCert));
  assert.equal((await generate(known, request)).chunks.length, 1);
  for (const pair of [[], [theirs.clientKey, theirs.clientCert]]) {
    const stranger = server.connect(secure(ours.ca, ...pair));
    await assert.rejects(generate(stranger, request), { code: status.UNAVAILABLE });
  }

  const { host } = new URL(server.http);
  const get = (route, owner) =>
    new Promise((resolve, reject) => {
      const options = { ca: readFileSync(ours.ca), agent: false };
      if (owner) options.key = readFileSync(owner.clientKey);
      if (owner) options.cert = readFileSync(owner.clientCert);
      const answered = (response) => resolve(response.resume().statusCode);
      https.get(`https://${host}${route}`, options, answered).on("error", reject);
    });
  assert.equal(await get("/readyz"), 200);
  assert.equal(await get("/no-such-page"), 403);
  assert.equal(await get("/no-such-page", ours), 404);
  await assert.rejects(get("/no-such-page", theirs));
  const check = launch(program("terraced"), [...tls, "--viewer", "--check-health", "--http", host]);
  assert.equal(await check.exited, 0);
});

test("tokens guard every method, have their own rates, and stay out of the log", async (t) => {
  const [game, slow, next] = ["game", "slow", "next"].map((name) => `${name}-secret-0123456789`);
  const file = tokenFile("tokens", `game ${game}\nslow ${slow} 0.001\n`);
  const server = await serve(t, ["--tokens", file]);
  const { client } = server;
  const denied = { code: status.UNAUTHENTICATED };
  for (const headers of [metadata({}), bearer(next), bearer(game.slice(0, -1))]) {
    await assert.rejects(generate(client, request, headers), denied);
    await assert.rejects(collect(client.ExploreWorld(headers)), denied);
    await assert.rejects(unary(client, "QuerySurface", request, headers), denied);
    await assert.rejects(unary(client, "QueryPlaces", request, headers), denied);
    await assert.rejects(unary(client, "ListPresets", {}, headers), denied);
  }
  assert.equal(await server.metric("terrace_plans_generated_total"), 0);
  assert.ok(await serving(client));

  await generate(client, request, bearer(slow));
  const limited = await generate(client, request, bearer(slow)).catch((error) => error);
  assert.equal(limited.code, status.RESOURCE_EXHAUSTED);
  assert.ok(pushback(limited) > 500_000);
  await generate(client, request, bearer(game));

  const reload = (text, event) => {
    writeFileSync(file, text);
    process.kill(server.pid, "SIGHUP");
    return until(event, () => server.log.includes(event));
  };
  await reload(next, "tokens_kept");
  await generate(client, request, bearer(game));
  await reload(`next ${next}`, "tokens_reloaded");
  await generate(client, request, bearer(next));
  await assert.rejects(generate(client, request, bearer(game)), denied);
  assert.match(server.log, /status=OK \S+ token=game /);
  assert.doesNotMatch(server.log, /secret/);
});

test("a bad credentials file stops the start, and is named", async () => {
  for (const [args, message] of [
    [["--tokens", path.join(folder, "absent")], /--tokens \S+absent: No such file/],
    [["--tokens", tokenFile("empty", "")], /empty: it holds no token/],
    [["--tokens", tokenFile("short", "\ngame abc")], /short: line 2: the token must be 16/],
    [[...tls, "--tls-key", theirs.serverKey], /is not the key of/],
    [[...tls, "--tls-client-ca", ours.serverKey], /--tls-client-ca \S+ it holds no PEM cert/],
  ]) {
    const run = launch(program("terraced"), args);
    assert.equal(await run.exited, 2);
    assert.match(run.log, message);
  }
});

test("a compressed request and an unknown method are refused, logged and counted", async (t) => {
  const server = await serve(t);
  const { deflate, gzip } = grpc.compressionAlgorithms;
  const code = status.UNIMPLEMENTED;
  for (const algorithm of [deflate, gzip]) {
    const client = server.connect(undefined, { "grpc.default_compression_algorithm": algorithm });
    // Had it been inflated, it would be refused for its size.
    const large = { seed: "x".repeat(2 << 20) };
    await assert.rejects(generate(client, large), { code });
  }
  await assert.rejects(rawCall(server.client, "/terrace.v1.TerrainService/Dig", ""), { code });
  assert.equal(await server.metric("terrace_calls_total", "UNIMPLEMENTED"), 3);
  await server.stop();
  assert.equal(server.log.match(/method=GenerateMap status=UNIMPLEMENTED .*compressed/g).length, 2);
  assert.match(server.log, /method=unknown status=UNIMPLEMENTED .*TerrainService\/Dig/);
});

test("only a trusted proxy names the caller, and only by an address", async (t) => {
  const direct = /^peer=127\.0\.0\.1:\d+$/;
  for (const [trusted, header, expected] of [
    ["::1, 127.0.0.0/8", "192.0.2.1, 2001:db8::7", /^peer=2001:db8::7 via=127\.0\.0\.1:\d+$/],
    ["127.0.0.1", "192.0.2.1 token=admin", direct],
    ["127.0.0.2", "192.0.2.1", direct],
    ["", "192.0.2.1", direct],
  ]) {
    const server = await serve(t, [], { TERRACED_TRUSTED_PROXIES: trusted });
    await generate(server.client, request, metadata({ "x-forwarded-for": header }));
    await server.stop();
    assert.match(/ (peer=.*) seed=/.exec(server.log)[1], expected);
  }
});

test("a seed cannot forge a log line or a field", async (t) => {
  const seed =
    'x\n2026-01-01T00:00:00.000Z info call" status=OK \\\r\u001b[2J\u2028\u0085\u202e世界%v{}';
  for (const format of ["text", "json"]) {
    const server = await serve(t, ["--log-format", format]);
    await generate(server.client, { ...request, seed }).catch(() => {});
    await assert.rejects(generate(server.client, { seed: "1", preset: seed }));
    await server.stop();
    const lines = server.log.trimEnd().split("\n");
    assert.equal(lines.length, 5, server.log);
    assert.doesNotMatch(lines.join(""), /[\p{Cc}\p{Cf}\p{Zl}]/u);
    if (format === "json") {
      const events = lines.map((line) => JSON.parse(line));
      assert.deepEqual([events[1].seed, events[2].preset], [seed, seed]);
    } else {
      assert.equal(JSON.parse(/ seed=("(?:[^"\\]|\\.)*")/.exec(lines[1])[1]), seed);
    }
  }
});
