// The server with callers that are too many, too slow or gone, and at its start and end.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import net from "node:net";
import { test } from "node:test";
import { launch, program, until } from "./server.mjs";
import { collect, generate, pushback, serve, serving, square } from "./stock_client.mjs";
import { rect, stall, status } from "./stock_client.mjs";

const watchPath = "/grpc.health.v1.Health/Watch";
const huge = (seed) => square(seed, 250);
const reaches = (server, name, value, labels) =>
  until(`${name} to be ${value}`, async () => (await server.metric(name, labels)) === value);

test("a caller that stops reading is cut off, and holds up nobody", async (t) => {
  const server = await serve(t, ["--stall-seconds", "2", "--workers", "2", "--cache-mb", "0"]);
  const stalled = await stall(server.connect(), huge("stalled"));
  const silent = collect(server.client.ExploreWorld()).catch((error) => error);
  assert.equal((await generate(server.client, square("other", 2))).chunks.length, 4);

  await reaches(server, "terrace_limited_calls_total", 2, "stall");
  // Its window of 64, and what fits in the buffers on the way.
  assert.ok((await server.metric("terrace_chunks_generated_total")) < 200);
  assert.equal(await server.metric("terrace_stream_bytes"), 0);
  assert.equal(await stalled.resume().ended, status.CANCELLED);
  assert.equal((await silent).code, status.CANCELLED);
  assert.match(server.log, /error="the caller read nothing for 2 s"/);
});

test("a paused caller gives back scarce memory, and still gets its whole map", async (t) => {
  const server = await serve(t, ["--stream-mb", "8", "--cache-mb", "0"]);
  const paused = await stall(server.connect(), square("paused", 12));
  await until("memory to be given back", async () => {
    const bytes = await server.metric("terrace_stream_bytes");
    assert.ok(bytes <= 8 << 20);
    return bytes < 1 << 20;
  });
  const whole = await generate(server.client, square("paused", 12));
  assert.deepEqual((await collect(paused)).chunks, whole.chunks);
});

test("cancelling, or a deadline, stops the work", async (t) => {
  const server = await serve(t, ["--workers", "2"]);
  (await stall(server.client, huge("cancelled"))).cancel();
  await reaches(server, "terrace_calls_total", 1, "CANCELLED");
  await stall(server.client, huge("late"), { deadline: Date.now() + 2000 });
  await reaches(server, "terrace_calls_total", 1, "DEADLINE_EXCEEDED");
  await reaches(server, "terrace_backlog_chunks", 0);
  assert.ok((await server.metric("terrace_chunks_generated_total")) < 400);
  assert.equal(await server.metric("terrace_stream_bytes"), 0);
});

test("past the limit a call is refused with a hint, and large calls first", async (t) => {
  const server = await serve(t, ["--max-streams", "4"]);
  const open = [];
  for (const seed of ["a", "b", "c"]) open.push(await stall(server.connect(), huge(seed)));
  const refused = (error) => {
    assert.equal(error.code, status.RESOURCE_EXHAUSTED);
    assert.deepEqual(error.map.kinds, []);
    return pushback(error) >= 100 && pushback(error) <= 2000;
  };
  await assert.rejects(generate(server.client, huge("d")), refused);
  assert.equal((await generate(server.client, square("small", 2))).chunks.length, 4);

  open.push(await stall(server.connect(), square("last", 7)));
  await assert.rejects(generate(server.client, square("small", 2)), refused);
  assert.equal(await server.metric("terrace_limited_calls_total", "streams"), 2);

  for (const stream of open) stream.cancel();
  await reaches(server, "terrace_streams", 0);
  assert.equal((await generate(server.client, square("d", 9))).chunks.length, 81);
});

test("small maps are served while huge ones have the only worker", async (t) => {
  const server = await serve(t, ["--workers", "1"]);
  const bare = { parts: { geometry: false, colors: false, placements: false } };
  const streams = [];
  for (const seed of ["a", "b", "c"]) {
    streams.push((await stall(server.connect(), { ...huge(seed), ...bare })).resume());
  }
  for (const seed of ["d", "e", "f"]) {
    assert.equal((await generate(server.client, square(seed, 2))).chunks.length, 4);
  }
  assert.equal(await server.metric("terrace_streams"), 3);
  for (const stream of streams) stream.cancel();
});

test("a plan that holds its whole map counts in the cache and in the budget", async (t) => {
  const server = await serve(t, ["--stream-mb", "8"]);
  const recipe = { width: 1000, depth: 1000, point_spacing: 2 };
  const request = { seed: "held", recipe, parts: { navigation: true } };
  await generate(server.client, { ...request, chunks: rect(0, 0, 0, 0) });
  const planBytes = await server.metric("terrace_cache_bytes");
  assert.ok(planBytes > 4 << 20);

  const open = await stall(server.connect(), request);
  assert.ok((await server.metric("terrace_stream_bytes")) > 0.9 * planBytes);
  await assert.rejects(generate(server.client, { ...request, seed: "other" }), {
    code: status.RESOURCE_EXHAUSTED,
    details: /memory/,
  });
  open.cancel();
  await reaches(server, "terrace_stream_bytes", 0);
});

test("the memory for a plan stays counted when the caller that ordered it leaves", async (t) => {
  const server = await serve(t);
  const recipe = { width: 3400, depth: 3400, layout: "LAYOUT_DIRECT" };
  const ask = () => server.client.GenerateMap({ seed: "shared", recipe }).on("error", () => {});
  const first = ask();
  await until("planning", async () => (await server.metric("terrace_stream_bytes")) > 64 << 20);
  const second = ask();
  await reaches(server, "terrace_streams", 2);
  await generate(server.client, square("after the second", 1));
  first.cancel();
  await reaches(server, "terrace_streams", 1);
  const bytes = await server.metric("terrace_stream_bytes");
  const planned = (await server.metric("terrace_plans_generated_total")) > 1;
  assert.ok(planned || bytes > 64 << 20);
  second.cancel();
  await reaches(server, "terrace_stream_bytes", 0);
});

test("a crowd of connections is turned away, and the server outlasts it", async (t) => {
  // UBSan opens a pipe to check an object's type, and blames the object if it cannot.
  const kinds = process.env.UBSAN_OPTIONS ? ["connections"] : ["connections", "descriptors"];
  for (const scarce of kinds) {
    const server = await serve(t, scarce === "connections" ? ["--max-connections", "32"] : []);
    if (scarce === "descriptors") execFileSync("prlimit", [`--pid=${server.pid}`, "--nofile=48"]);
    const port = Number(server.address.split(":")[1]);
    const crowd = Array.from({ length: 64 }, () => net.connect(port, "127.0.0.1"));
    await Promise.all(crowd.map((socket) => once(socket.on("error", () => {}), "connect")));
    const refused = () => server.metric("terrace_refused_connections_total");
    // The lowest free descriptor is always taken first. A count of them would miss the one that a
    // waiting accept() holds, and include inherited ones above the limit.
    await until(`${scarce} to run out`, async () =>
      scarce === "connections" ? (await refused()) >= 32 : existsSync(`/proc/${server.pid}/fd/47`),
    );
    for (const socket of crowd) socket.destroy();
    await until("a map", () => generate(server.connect(), square("1", 1)).catch(() => null));
  }
});

test("SIGTERM turns readiness off first, and lets an open map finish", async (t) => {
  const server = await serve(t, ["--drain-delay-seconds", "2", "--drain-seconds", "200"]);
  const open = await stall(server.connect(), square("open", 10));
  const same = (bytes) => bytes;
  const watch = server.client.makeServerStreamRequest(watchPath, same, same, Buffer.alloc(0));
  const told = [];
  const watched = once(watch.on("data", (bytes) => told.push(bytes.toString("hex"))), "error");
  await until("the first word on health", () => told.length === 1);
  const idle = server.client.ExploreWorld();
  idle.write({ world: { seed: "idle" } });
  const ended = collect(idle).catch((error) => error);
  await once(idle, "data");

  const exited = server.stop();
  await until("not ready", async () => (await fetch(`${server.http}/readyz`)).status === 503);
  assert.equal(await serving(server.client).catch(() => false), false);
  assert.equal((await ended).code, status.UNAVAILABLE);
  assert.equal((await watched)[0].code, status.UNAVAILABLE);
  assert.deepEqual(told, ["0801", "0802"]); // SERVING, and then NOT_SERVING.
  await assert.rejects(generate(server.connect(), square("new", 1)), { code: status.UNAVAILABLE });
  assert.ok((await fetch(`${server.http}/healthz`)).ok);
  assert.equal((await collect(open)).chunks.length, 100);
  assert.equal(await exited, 0);
});

test("SIGTERM ends idle and stalled streams at the drain deadline", async (t) => {
  const server = await serve(t, ["--drain-seconds", "0.3", "--stall-seconds", "9999"]);
  const silent = collect(server.client.ExploreWorld()).catch((error) => error);
  const stalled = await stall(server.connect(), huge("stalled"));
  await reaches(server, "terrace_streams", 2);
  assert.equal(await server.stop(), 0);
  assert.match(server.log, /info stopped\n$/);
  assert.equal((await silent).code, status.UNAVAILABLE);
  assert.equal(await stalled.resume().ended, status.UNAVAILABLE);
});

test("SIGTERM ends a server whose log nobody reads", async (t) => {
  const server = await serve(t);
  server.pauseLog();
  const seed = "a".repeat(1000);
  for (let i = 0; i < 1500; ++i) {
    await assert.rejects(generate(server.client, { seed, preset: seed }));
  }
  process.kill(server.pid, "SIGTERM");
  await until("the server to exit", () => !existsSync(`/proc/${server.pid}`), 30);
});

test("health watches have a limit", async (t) => {
  const server = await serve(t, ["--max-connections", "16"]);
  const same = (bytes) => bytes;
  const watch = async () => {
    const stream = server.client.makeServerStreamRequest(watchPath, same, same, Buffer.alloc(0));
    t.after(() => stream.cancel());
    await once(stream.on("error", () => {}), "data");
    return stream;
  };
  const open = await Promise.all(Array.from({ length: 16 }, watch));
  await assert.rejects(watch(), { code: status.RESOURCE_EXHAUSTED });
  assert.ok(await serving(server.client));
  open[0].cancel();
  await until("room for a watch", () => watch().catch(() => null));
});

test("a second server on a port that is taken fails, and names the port", async (t) => {
  const server = await serve(t);
  const http = new URL(server.http).host;
  for (const [args, taken] of [
    [["--listen", server.address, "--http", "127.0.0.1:0"], server.address],
    [["--listen", "127.0.0.1:0", "--http", http], http],
  ]) {
    const second = launch(program("terraced"), args);
    assert.equal(await second.exited, 1);
    assert.ok(second.log.includes(`cannot listen on ${taken}`), second.log);
  }
});

test("a flag beats its environment twin, and a bad value of either is named", async (t) => {
  const twins = { TERRACED_WORKERS: "5", TERRACED_CACHE_MB: "7" };
  const server = await serve(t, ["--workers", "3"], twins);
  assert.equal(await server.metric("terrace_workers"), 3);
  assert.equal(await server.metric("terrace_cache_limit_bytes"), 7 << 20);
  for (const [args, env, message] of [
    [["--workers", "0"], {}, /--workers: it is '0'; it must be 1 to 256/],
    [["--stall-seconds", "nan"], {}, /--stall-seconds/],
    [[], { TERRACED_CACHE_MB: "1G" }, /--cache-mb: it is '1G'/],
    [["--tokens", ""], {}, /--tokens: it is empty/],
    [[], { TERRACED_TLS_CLIENT_CA: "" }, /TERRACED_TLS_CLIENT_CA: it is empty/],
    [["--listen", "50051"], {}, /--listen: it is '50051'/],
    [["--tls-key", "key.pem"], {}, /requires --tls-cert/],
  ]) {
    const run = launch(program("terraced"), args, env);
    assert.equal(await run.exited, 2);
    assert.match(run.log, message);
  }
});

test("a bad value of any variable stops the start, and the variable is named", async () => {
  const help = execFileSync(program("terraced"), ["--help"], { encoding: "utf8" });
  const flags = [...help.matchAll(/^ {2}--[\w-]+ ?(\S*).*Env:(\w+)/gm)];
  assert.ok(flags.length > 20);
  for (const [, type, variable] of flags) {
    // Any text but none may be the name of a file.
    const run = launch(program("terraced"), [], {
      TERRACED_LISTEN: "127.0.0.1:0",
      TERRACED_HTTP: "127.0.0.1:0",
      [variable]: type === "FILE" ? "" : "100/s",
    });
    await until("an end or a start", () => run.ended || run.log.includes("listening"));
    assert.equal(await run.stop(), 2, variable);
    assert.match(run.log, new RegExp(`^${variable}: `));
  }
});

test("--check-health tells a live server from a dead one", async (t) => {
  const server = await serve(t);
  const args = ["--check-health", "--http", new URL(server.http).host];
  assert.equal(await launch(program("terraced"), args).exited, 0);
  await server.stop();
  assert.equal(await launch(program("terraced"), args).exited, 1);
});
