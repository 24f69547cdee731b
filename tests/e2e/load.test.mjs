// `terrace-load` against a real server.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { assertFails, generate, load, run } from "./programs.mjs";
import { program, startServer, until } from "./server.mjs";

const server = await startServer();
after(() => server.stop());
const remote = ["--server", server.address];
const small = ["--preset", "paper", "--set", "width=30", "--set", "depth=30"];
const generated = () => server.metric("terrace_chunks_generated_total");

test("hot maps are made once, and have the CLI's hashes", async () => {
  const expected = await generate("--seed", "2", ...small);
  for (const extra of [[], ["--no-decode"], ["--encoding", "compact"]]) {
    const args = ["--maps", "3", "--warmup", "3", "--count", "30", ...extra];
    const report = await load(...remote, ...small, ...args);
    assert.deepEqual([report.status, report.completed, report.errors], [0, 30, {}]);
    assert.equal(report.chunks, 30 * expected.chunks);
    assert.equal(report.recurring_hit_rate, 1);
    assert.deepEqual(Object.keys(report.hashes), ["1", "2", "3"]);
    assert.equal(report.hashes[2], expected.content_hash);
    const { first_chunk_ms: first, whole_ms: whole } = report;
    assert.ok(0 < first.p50 && first.p50 <= whole.p50 && whole.p50 <= whole.p99);
    assert.ok(whole.p99 <= whole.p999 && whole.p999 <= whole.max);
  }
});

test("cold seeds never repeat, even from run to run", async () => {
  const before = await generated();
  for (let i = 0; i < 2; ++i) {
    const report = await load(...remote, "--workload", "chunk", "--seeds", "cold", "--count", "20");
    assert.deepEqual([report.status, report.chunks, report.one_off_hit_rate], [0, 20, 0]);
  }
  assert.ok((await generated()) - before >= 40);
});

test("a Zipf mix has hits and misses", async () => {
  const args = ["--seeds", "zipf", "--maps", "50", "--count", "100", "--random-seed", "1"];
  const { recurring_hit_rate } = await load(...remote, ...small, "--set", "depth=31", ...args);
  assert.ok(recurring_hit_rate > 0.2 && recurring_hit_rate < 0.9, `${recurring_hit_rate}`);
});

test("viewers walk", async () => {
  const walk = ["--workload", "walk", "--viewers", "2", "--steps", "4", "--stride", "200"];
  const report = await load(...remote, ...walk, "--radius", "100", "--count", "6");
  assert.deepEqual([report.status, report.completed], [0, 6]);
  assert.ok(report.chunks > 6 * 8 && report.step_ms.p50 > 0);
  await until("a walk to end in good order", () => /ExploreWorld status=OK/.test(server.log));
});

test("viewers dig in a world that has been played in, and undo some of it", async () => {
  const edits = (result) => server.metric("terrace_edits_total", result);
  const walk = ["--workload", "edit", "--viewers", "2", "--steps", "5", "--radius", "100"];
  const args = [...remote, ...walk, "--count", "3", "--random-seed", "1", "--undo-share", "0.5"];
  const report = await load(...args, "--world-edits", "5000", "--edit-spread", "9000");
  assert.deepEqual([report.status, report.completed], [0, 3], report.stderr);
  assert.ok(report.edits > 10 && report.edits <= 30 && report.edit_ms.p50 > 0);
  const sent = await edits("added");
  assert.ok(sent > 30 && sent < 1500, `only the edits near the viewers are sent, not ${sent}`);
  assert.ok((await edits("withdrawn")) > 0);
  const slow = await load(...args, "--max-edit-p99-ms", "0.001");
  assert.match(slow.stderr, /above --max-edit-p99-ms/);
});

test("cancellations are counted apart from errors", async () => {
  for (const workload of [small, ["--workload", "walk", "--steps", "2", "--radius", "50"]]) {
    const args = ["--cancel-share", "0.5", "--count", "40", "--random-seed", "1"];
    const report = await load(...remote, ...workload, ...args);
    assert.deepEqual([report.status, report.completed + report.cancelled], [0, 40]);
    assert.ok(report.cancelled >= 10 && report.completed >= 10);
  }
});

test("an open loop keeps to its schedule, and ends by the clock", async () => {
  const report = await load(...remote, ...small, "--rate", "100", "--duration", "0.3");
  assert.equal(report.completed, 30);
  assert.ok(report.seconds >= 0.29);
});

test("an open loop counts the time that a request waited to start", async () => {
  // One walk at a time takes 50 ms or more, and all ten were due within the first 10 ms.
  const args = ["--workload", "walk", "--radius", "1", "--steps", "1", "--pause", "0.05"];
  const report = await load(
    ...remote,
    ...args,
    "--count",
    "10",
    "--rate",
    "1000",
    "--concurrency",
    "1",
  );
  assert.ok(report.whole_ms.max >= 490 && report.whole_ms.p50 >= 245);
});

test("thresholds set the exit status", async () => {
  const args = [...remote, ...small, "--count", "5"];
  for (const flag of ["--max-p50-ms", "--max-p99-ms", "--max-p999-ms", "--max-first-p99-ms"]) {
    const report = await load(...args, flag, "0.001");
    assert.deepEqual([report.status, report.passed], [1, false]);
    assert.match(report.stderr, new RegExp(flag));
    assert.equal((await load(...args, flag, "100000")).status, 0);
  }
  assert.equal((await load(...args, "--min-rate", "1e8")).status, 1);
});

test("stalled readers are cut off while others are served", async (t) => {
  const strict = await startServer(["--stall-seconds", "1"]);
  t.after(() => strict.stop());
  const args = ["--workload", "chunk", "--stalled", "3", "--rate", "20", "--duration", "60"];
  const running = run(program("terrace-load"), ["--json", "--server", strict.address, ...args]);
  await until("three cut-offs", () => strict.log.match(/GenerateMap.*CANCELLED/g)?.length >= 3);
  running.child.kill("SIGINT");
  const report = JSON.parse((await running).stdout);
  assert.deepEqual(report.stalled, { opened: 3, cut_off: 3, refused: 0 });
  assert.ok(report.passed && report.completed > 0 && report.seconds < 60);
});

test("errors are reported by status, as text too", async () => {
  const gone = await startServer();
  await gone.stop();
  const args = ["--server", gone.address, "--count", "4"];
  const report = await load(...args, "--max-error-share", "1");
  assert.deepEqual([report.status, report.errors], [1, { UNAVAILABLE: 4 }]);
  assert.match((await run(program("terrace-load"), args)).stdout, /errors +4 UNAVAILABLE/);
  const { stdout } = await run(program("terrace-load"), [...remote, ...small, "--count", "4"]);
  assert.match(stdout, /p50 +p99 +p99\.9.*\nfirst chunk +[\d.]+/);
});

test("bad usage is status 2", async () => {
  for (const [args, pattern] of [
    [[], /--server/],
    [[...remote, "--rate", "nan"], /--rate/],
    [[...remote, "--count", "0"], /--count/],
    [[...remote, "--seeds", "warm"], /zipf/],
    [[...remote, "--set", "width=-1"], /width/],
    [[...remote, "--workload", "walk", "--no-decode"], /walk/],
  ]) {
    assertFails(await run(program("terrace-load"), args), 2, pattern);
  }
});
