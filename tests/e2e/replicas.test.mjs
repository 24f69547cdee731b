// Our client, through the shipped proxy configuration, to replicas that come and go.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { makeCertificates } from "./certificates.mjs";
import { startCluster } from "./cluster.mjs";
import { program, until } from "./server.mjs";
import { connect, generate, metadata, square, stall, status } from "./stock_client.mjs";

async function run(name, args, ...more) {
  const { stdout } = await promisify(execFile)(program(name), [...args.split(" "), ...more]);
  return JSON.parse(stdout);
}

const sum = (numbers) => numbers.reduce((a, b) => a + b);

test("a map is generated on one replica only, and maps are spread over all", async (t) => {
  const { address, replicas } = await startCluster(t);
  const generated = () =>
    Promise.all(replicas.map((replica) => replica.metric("terrace_chunks_generated_total")));
  let map;
  for (const seed of ["255", "0255", "0xFF", "255"]) {
    map = await run("terrace", `generate --json --seed ${seed} --server ${address}`);
  }
  assert.deepEqual((await generated()).sort(), [0, 0, map.chunks]);

  const load = "--json --chunks=0,0:0,0 --maps 60 --count 180 --concurrency 1";
  await run("terrace-load", `${load} --server ${address}`);
  const counts = await generated();
  assert.equal(sum(counts), map.chunks + 60);
  assert.ok(counts.every((count) => count > 0));
});

test("under load, kill -9 and a rolling restart lose no map and change no hash", async (t) => {
  const args = ["--cache-mb", "0", "--workers", "1", "--drain-delay-seconds", "0.5"];
  const { address, replicas, start, awaitActive } = await startCluster(t, args);
  const load = "--json --preset endless --chunks=0,0:9,9 --maps 24 --count 24 --retries 5";
  const { hashes } = await run("terrace-load", `${load} --server ${replicas[0].address}`);
  assert.equal(Object.keys(hashes).length, 24);

  let disturbing = true;
  const reports = [];
  const traffic = (async () => {
    while (disturbing) reports.push(await run("terrace-load", `${load} --server ${address}`));
  })();
  const disturb = async () => {
    // A kill could fall between two calls, so it is repeated until it has broken one.
    for (let kills = 0; !reports.some(({ retries }) => retries > 0); ++kills) {
      assert.ok(kills < 10);
      await until("a call", async () => (await replicas[0].metric("terrace_streams")) > 1);
      const finished = reports.length;
      await replicas[0].stop("SIGKILL");
      await until("the load to get past it", () => reports.length > finished);
      await start(0);
      await awaitActive(3);
    }
    for (const i of replicas.keys()) {
      assert.equal(await replicas[i].stop(), 0);
      await awaitActive(2);
      await start(i);
      await awaitActive(3);
    }
  };
  await Promise.all([traffic, disturb().finally(() => (disturbing = false))]);

  for (const report of reports) assert.deepEqual([report.completed, report.hashes], [24, hashes]);
  const retried = sum(reports.map(({ retries }) => retries));
  t.diagnostic(`${24 * reports.length} maps, ${retried} retries`);
});

test("behind the proxy, a stalled caller is cut off and holds up no other", async (t) => {
  const { address, total } = await startCluster(t, ["--stall-seconds", "3"]);
  const [slow, other] = [connect(address), connect(address)];
  t.after(() => [slow, other].forEach((client) => client.close()));
  const sameReplica = metadata({ "terrace-map-key": "one" });

  const stalled = await stall(slow, square("stalled", 250), sameReplica);
  assert.equal((await generate(other, square("other", 4), sameReplica)).chunks.length, 16);
  await until("the cut", async () => (await total("terrace_limited_calls_total", "stall")) === 1);
  assert.equal(await total("terrace_streams"), 0);
  assert.notEqual(await stalled.resume().ended, status.OK);
});

test("the proxy ends mutual TLS, and passes tokens on", async (t) => {
  const folder = mkdtempSync(path.join(tmpdir(), "terrace-proxy-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const { ca, serverCert, serverKey, clientCert, clientKey } = makeCertificates(folder);
  const [pair, tokens] = ["pair.pem", "tokens"].map((name) => path.join(folder, name));
  writeFileSync(pair, Buffer.concat([readFileSync(serverCert), readFileSync(serverKey)]));
  writeFileSync(tokens, "game 0123456789abcdef");
  const { address } = await startCluster(t, ["--tokens", tokens], {
    TERRACE_PROXY_CERT: pair,
    TERRACE_PROXY_CLIENT_CA: ca,
  });
  const call = `generate --json --seed 1 --chunks=0,0:0,0 --retries 0 --server ${address} --tls-ca`;
  const identity = ["--tls-cert", clientCert, "--tls-key", clientKey];
  writeFileSync(path.join(folder, "token"), "0123456789abcdef");
  const token = ["--token-file", path.join(folder, "token")];
  assert.equal((await run("terrace", call, ca, ...identity, ...token)).chunks, 1);
  await assert.rejects(run("terrace", call, ca, ...identity), { code: 1, stderr: /Bearer/ });
  await assert.rejects(run("terrace", call, ca, ...token), { code: 1 });
});
