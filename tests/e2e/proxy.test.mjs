// What a stock client meets behind the shipped proxy configuration and not without it.
// Waits are shortened, unless TERRACE_FULL_TIME is set.
import yaml from "js-yaml";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { haproxy, shippedConfig, startCluster } from "./cluster.mjs";
import { run, scratch } from "./programs.mjs";
import { root, until } from "./server.mjs";
import { connect, generate, metadata, square, stall, status, unary } from "./stock_client.mjs";

const fullTime = "TERRACE_FULL_TIME" in process.env;
const read = (file) => readFileSync(path.join(root, file), "utf8");
const world = { seed: "1", preset: "endless" };
// The same world, as a serialised ExploreWorldRequest.
const worldInHex = Buffer.from("\x0a\x0c\x0a\x011\x12\x07endless").toString("hex");

function connectFor(t, address) {
  const client = connect(address);
  t.after(() => client.close());
  return client;
}

const exploreInPython = (address, ...args) =>
  run("/usr/bin/python3", [path.join(root, "tests/e2e/explore_status.py"), address, ...args]);

test("a paused stream holds up no other call on its channel", async (t) => {
  const { address, total } = await startCluster(t, ["--stall-seconds", "600"]);
  const client = connectFor(t, address);
  const sameReplica = () => metadata({ "terrace-map-key": "one" });
  const paused = await stall(client, square("paused", 250), sameReplica());
  let sent = 0;
  await until("every buffer on the way to fill", async () => {
    await sleep(300);
    return sent === (sent = await total("terrace_sent_chunks_total")) && sent > 0;
  });
  const query = { ...world, positions: [{ x: 1, z: 2 }] };
  const deadline = Date.now() + 10_000;
  const { samples } = await unary(client, "QuerySurface", query, sameReplica(), { deadline });
  assert.ok(samples[0].found);
  assert.equal(await total("terrace_streams"), 1);
  paused.cancel();
});

test("the log names the caller, whatever the caller claims", async (t) => {
  const { address, replicas } = await startCluster(t, ["--trusted-proxies", "127.0.0.1"]);
  const claim = metadata({ "x-forwarded-for": "192.0.2.1" });
  await generate(connectFor(t, address), square("1", 1), claim);
  const logs = () => replicas.map(({ log }) => log).join("");
  await until("the line", () => logs().includes(" call "));
  assert.match(logs(), / peer=127\.0\.0\.1 via=127\.0\.0\.1:\d+ /);
});

test("the deployed proxy passes on every status, and an older one warns", async (t) => {
  const config = readFileSync(shippedConfig, "utf8");
  const [, least, branch] = /version_before\(((\d+\.\d+)\.\d+)\)/.exec(config);
  for (const file of ["deploy/compose/compose.yaml", "deploy/kubernetes/proxy.yaml"]) {
    assert.ok(read(file).includes(`image: haproxy:${branch}-`), file);
  }
  const token = "0123456789abcdef";
  const tokens = scratch(t)("tokens", `game ${token}`);
  const { address, proxy } = await startCluster(t, ["--tokens", tokens]);
  const [, version] = /version ([\d.]+)/.exec(execFileSync(haproxy, ["-v"]));
  const old = version.localeCompare(least, "en", { numeric: true }) < 0;
  assert.equal(proxy.log.includes(`needs HAProxy ${least}`), old);

  await t.test("to Python", { skip: old && `HAProxy is ${version}` }, async () => {
    const ends = async (...args) => JSON.parse((await exploreInPython(address, ...args)).stdout);
    assert.deepEqual(await ends("bad", "10", worldInHex), { UNAUTHENTICATED: 10 });
    assert.deepEqual(await ends(token, "10", worldInHex, worldInHex), { INVALID_ARGUMENT: 10 });
  });
});

describe("over time", { concurrency: true }, () => {
  const silence = fullTime ? 90 : 4;
  const silenceEnv = fullTime ? {} : { TERRACE_PROXY_SILENCE: `${silence}s` };

  // An ExploreWorld whose viewers stand still, and which sends an empty message now and then.
  async function openIdleWorld(t, address) {
    const stream = connectFor(t, address).ExploreWorld().on("error", () => {});
    stream.on("status", ({ code }) => (stream.code = code));
    stream.write({ world });
    await once(stream, "data");
    const heartbeat = setInterval(() => stream.code ?? stream.write({}), 200 * silence);
    t.after(() => {
      clearInterval(heartbeat);
      stream.cancel();
    });
    return stream.resume();
  }

  async function awaitNotice(t, what, probe) {
    const start = performance.now();
    await until(what, probe, silence + 20);
    t.diagnostic(`${what} took ${((performance.now() - start) / 1000).toFixed(1)} s`);
  }

  test("a frozen caller is noticed, and idle ones are spared", async (t) => {
    assert.match(readFileSync(shippedConfig, "utf8"), /presetenv TERRACE_PROXY_SILENCE 90s/);
    const { address, total } = await startCluster(t, [], silenceEnv);
    const idle = await openIdleWorld(t, address);
    const same = (bytes) => bytes;
    const watch = connectFor(t, address)
      .makeServerStreamRequest("/grpc.health.v1.Health/Watch", same, same, Buffer.alloc(0))
      .on("error", ({ code }) => (watch.code = code));
    t.after(() => watch.resume().cancel());
    const { child } = exploreInPython(address, "none", "1", worldInHex);
    t.after(() => child.kill("SIGKILL"));
    await until("both streams", async () => (await total("terrace_streams")) === 2);
    child.kill("SIGSTOP");
    await awaitNotice(t, "the frozen caller's end", async () => {
      await sleep(100);
      return (await total("terrace_streams")) === 1;
    });
    await sleep(1000);
    assert.deepEqual([idle.code, watch.code], [undefined, undefined]);
  });

  test("a frozen replica is noticed", async (t) => {
    const { address, replicas } = await startCluster(t, [], silenceEnv);
    const stream = await openIdleWorld(t, address);
    for (const { pid } of replicas) process.kill(pid, "SIGSTOP");
    await awaitNotice(t, "the stream's end", () => stream.code !== undefined);
    // The manual says to resume after each of these.
    assert.ok([status.CANCELLED, status.UNAVAILABLE, status.INTERNAL].includes(stream.code));
  });

  test("a replica that drains leaves the rotation, and finishes its open call", async (t) => {
    const args = ["--drain-delay-seconds", "5"];
    const { address, replicas, awaitActive } = await startCluster(t, args);
    const paused = await stall(connectFor(t, address), square("1", 20));
    const streams = await Promise.all(replicas.map((replica) => replica.metric("terrace_streams")));
    const stopped = replicas[streams.indexOf(1)].stop();
    await awaitActive(2);
    await sleep(1000);
    assert.equal(await paused.resume().ended, status.OK);
    assert.equal(await stopped, 0);
  });

  // The test plays the kubelet, by the shipped manifest.
  test("replicas that are replaced faster than DNS tells of it lose no call", async (t) => {
    const scale = fullTime ? 1 : 1 / 4;
    const pod = yaml.loadAll(read("deploy/kubernetes/terraced.yaml"))[0].spec.template.spec;
    const [{ env, lifecycle }] = pod.containers;
    const preStop = lifecycle?.preStop.sleep.seconds ?? 0;
    const delay = Number(env.find(({ name }) => name === "TERRACED_DRAIN_DELAY_SECONDS").value);
    assert.ok(pod.terminationGracePeriodSeconds > preStop + delay + 22);

    // The proxy's health checks keep their pace, so the drain delay cannot shrink as much.
    const args = ["--drain-delay-seconds", String(Math.max(delay * scale, 3))];
    const cluster = await startCluster(t, args, {}, { dnsCacheSeconds: 30 * scale });
    const client = connectFor(t, cluster.address);
    const rollOut = async () => {
      cluster.names.refresh();
      const stopped = [];
      for (const old of [...cluster.replicas]) {
        await cluster.start(cluster.replicas.length);
        await sleep(7000 * scale);
        stopped.push(sleep(1000 * preStop * scale).then(() => old.stop()));
      }
      assert.deepEqual(await Promise.all(stopped), [0, 0, 0]);
    };
    let rolling = true;
    let calls = 0;
    const failures = [];
    const call = async () => {
      for (; rolling; await sleep(50)) {
        const request = square(`${++calls}`, 1);
        await generate(client, request).catch(({ message }) => failures.push(message));
      }
    };
    await Promise.all([call(), rollOut().finally(() => (rolling = false))]);
    t.diagnostic(`${failures.length} of ${calls} calls failed`);
    assert.deepEqual(failures, []);
  });
});
