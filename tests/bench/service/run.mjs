// The service half of the benchmark. Each row is a ratio of two figures from this run.
// Usage: node tests/bench/service/run.mjs [--json] [PART]...
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { shippedConfig, startCluster } from "../../e2e/cluster.mjs";
import { generate, load, scratch } from "../../e2e/programs.mjs";
import { launch, program, startServer, until } from "../../e2e/server.mjs";

const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
const ms = (value) => `${value.toFixed(2)} ms`;
const rate = (value) => `${value.toFixed(0)} /s`;
const percent = (value) => `${(100 * value).toFixed(1)}%`;
const asFlags = (assignments) => assignments.flatMap((assignment) => ["--set", assignment]);

// The assignments that give `island` about this many points.
async function islandOf(points) {
  const square = (side) => [`width=${Math.round(side)}`, `depth=${Math.round(side)}`];
  const sample = await generate("--seed", "1", ...asFlags(square(1700)));
  return square(1700 * Math.sqrt(points / sample.points));
}

async function measure(address, ...args) {
  const report = await load("--server", address, ...args.map(String));
  assert.equal(report.status, 0, `${report.stderr}${JSON.stringify(report.error_examples)}`);
  return report;
}

// The processor time that a program has used, in seconds.
const cpuSeconds = ({ pid }) =>
  fs
    .readdirSync(`/proc/${pid}/task`)
    .map((task) => parseInt(fs.readFileSync(`/proc/${pid}/task/${task}/schedstat`, "utf8")) / 1e9)
    .reduce((sum, seconds) => sum + seconds);

async function withServer(args, use) {
  const server = await startServer(args);
  try {
    return await use(server);
  } finally {
    await server.stop();
  }
}

// `target` is [">=" or "<=", the bound on ours / baseline].
function row(what, ours, baseline, show, target) {
  const ratio = ours / baseline;
  const met = target && (target[0] === ">=" ? ratio >= target[1] : ratio <= target[1]);
  return { what, ours, baseline, ratio, target: target?.join(" "), met, show };
}

const benchmarks = {
  async hits() {
    const map = await islandOf(500_000);
    const bare = launch(program("terrace-bare-server"), ["1", "island", ...map]);
    [, bare.address] = await until("the bare server", () => /grpc=(\S+)\n/.exec(bare.log));
    const show = (value) => `${(value / 1e6).toFixed(0)} MB/s`;
    const rows = await withServer([], async (server) => {
      await measure(server.address, ...asFlags(map), "--count", 1);
      const found = [];
      for (const [clients, ...flags] of [[1, "--no-decode"], [8, "--no-decode"], [8]]) {
        const args = [...asFlags(map), ...flags, "--concurrency", clients, "--duration", 0.6];
        const once = async (target) => {
          const before = cpuSeconds(target);
          const report = await measure(target.address, ...args);
          return { ...report, perCpu: report.bytes / (cpuSeconds(target) - before) };
        };
        const [ours, theirs] = [[], []];
        // Rounds alternate, so that a change in the machine's speed falls on both.
        for (let round = 0; round < 11; ++round) {
          ours.push(await once(server));
          theirs.push(await once(bare));
        }
        assert.ok(ours.every((report) => report.recurring_hit_rate === 1));
        const both = (key) => [ours, theirs].map((runs) => median(runs.map((run) => run[key])));
        const what = `cache hits / bare server, ${clients} ${flags.length ? "reading" : "decoding"}`;
        found.push(row(what, ...both("bytes_per_second"), show, [">=", 0.8]));
        // The client shares the machine and may be the limit, which would hide a slow server.
        if (flags.length)
          found.push(row("  per second of the server's CPU", ...both("perCpu"), show));
      }
      return found;
    });
    await bare.stop();
    return rows;
  },

  async workers() {
    const map = asFlags(await islandOf(5_000_000));
    const here = async (workers, round) =>
      1000 * (await generate("--seed", `${round}`, ...map, "--workers", `${workers}`)).seconds;
    const served = (workers, ...flags) =>
      withServer(["--workers", `${workers}`, "--cache-mb", "0"], async (server) => {
        const args = [...map, ...flags, "--seeds", "cold", "--concurrency", 1, "--no-decode"];
        await measure(server.address, ...args, "--count", 1);
        const before = cpuSeconds(server);
        const report = await measure(server.address, ...args, "--count", 3);
        const cpu = (1000 * (cpuSeconds(server) - before + report.cpu_seconds)) / 3;
        return { whole: report.whole_ms.p50, cpu };
      });
    const compare = async (rounds, time) => {
      const runs = [[], []];
      for (let round = 0; round < rounds; ++round) {
        runs[0].push(await time(1));
        runs[1].push(await time(2));
      }
      return runs;
    };
    const middle = (runs, key) => median(runs.map((run) => run[key]));
    const speedUp = (where, [one, two]) => [
      row(`  ${where}`, middle(one, "whole"), middle(two, "whole"), ms, [">=", 1.7]),
      row("    with two, CPU time of both ends / time", middle(two, "cpu"), middle(two, "whole"), ms),
    ];

    const cli = [[], [], []];
    for (let round = 0; round < 21; ++round) {
      cli[0].push(await here(1, round));
      cli[1].push(await here(2, round));
      // What the machine itself allows: two processes that share nothing, each making a whole map.
      const [first, second] = await Promise.all([here(1, round), here(1, round)]);
      cli[2].push((first + second) / 4);
    }
    const [one, two, apart] = cli.map(median);
    // Without its geometry, the map is as much work to build and a thirtieth as much to send.
    const light = await compare(11, (workers) => served(workers, "--parts", "placements"));
    const full = await compare(7, (workers) => served(workers));
    return [
      row("5,000,000 points, one process / two at once, per map", one, apart, ms),
      row("5,000,000 points, one worker / two, in the CLI", one, two, ms, [">=", 1.8]),
      ...speedUp("served, placements only", light),
      ...speedUp("served, all parts", full),
    ];
  },

  async first() {
    const args = [...asFlags(await islandOf(500_000)), "--seeds", "cold", "--concurrency", 1];
    const { first_chunk_ms, whole_ms } = await withServer([], (server) =>
      measure(server.address, ...args, "--warmup", 3, "--count", 25, "--no-decode"),
    );
    const what = "first chunk / whole cold map of 500,000 points";
    return [row(what, first_chunk_ms.p50, whole_ms.p50, ms, ["<=", 0.2])];
  },

  compact: () =>
    withServer(["--cache-mb", "0"], async (server) => {
      const cold = [...asFlags(await islandOf(500_000)), "--seeds", "cold", "--concurrency", 1];
      const times = { compact: [], plain: [] };
      for (let round = 0; round < 7; ++round) {
        for (const encoding of Object.keys(times)) {
          const args = [...cold, "--encoding", encoding, "--warmup", 1, "--count", 5, "--no-decode"];
          times[encoding].push((await measure(server.address, ...args)).whole_ms.p50);
        }
      }
      const what = "a cold map of 500,000 points, compact / plain";
      return [row(what, median(times.compact), median(times.plain), ms, ["<=", 1.5])];
    }),

  small: () =>
    withServer(["--cache-mb", "64"], async (server) => {
      const cold = ["--preset", "endless", "--seeds", "cold", "--no-decode", "--duration", 3];
      // Without the warm-up, opening the connections would set the p99.
      const single = ["--workload", "chunk", "--rate", 100, "--warmup", 20];
      const chunks = () => measure(server.address, ...cold, ...single);
      const maps = () => measure(server.address, ...cold, "--chunks=0,0:49,49", "--concurrency", 8);
      const [alone, beside, mapsAlone, mapsBeside] = [[], [], [], []];
      for (let round = 0; round < 3; ++round) {
        alone.push((await chunks()).whole_ms.p99);
        mapsAlone.push((await maps()).chunks_per_second);
        const [small, large] = await Promise.all([chunks(), maps()]);
        beside.push(small.whole_ms.p99);
        mapsBeside.push(large.chunks_per_second);
      }
      const what = "p99 of one cold chunk, beside 8 large maps / alone";
      return [
        row(what, median(beside), median(alone), ms, ["<=", 8]),
        row("  their chunks, meanwhile / alone", ...[mapsBeside, mapsAlone].map(median), rate),
      ];
    }),

  edits: () =>
    withServer([], async (server) => {
      const one = ["--concurrency", 1];
      const chunk = [...one, "--workload", "chunk", "--warmup", 20, "--count", 300];
      const dig = [...one, "--workload", "edit", "--steps", 300, "--count", 1, "--undo-share", 0];
      const anywhere = "--chunks=-1000,-1000:1000,1000";
      const played = [...dig, "--world-edits", 100_000];
      const kinds = {
        cold: [...chunk, "--seeds", "cold"],
        planned: [...chunk, anywhere],
        fresh: [...dig, "--seeds", "cold"],
        sparse: [...played, "--seeds", "cold"],
        dense: [...played, "--seeds", "cold", "--edit-spread", 8000],
      };
      const times = Object.fromEntries(Object.keys(kinds).map((kind) => [kind, []]));
      for (let round = 0; round < 7; ++round) {
        for (const [kind, args] of Object.entries(kinds)) {
          // In one round, all walks take the same way through the same world.
          const same = args.includes("edit") ? ["--random-seed", round] : [];
          const report = await measure(server.address, ...args, ...same);
          times[kind].push((report.edit_ms ?? report.whole_ms).p50);
        }
      }
      const spot = async (steps) => {
        const still = ["--one-spot", "--stride", 0, "--random-seed", 1, "--steps", steps];
        const args = [...one, "--workload", "edit", "--count", 1, "--undo-share", 0, ...still];
        return (await measure(server.address, ...args, "--seeds", "cold")).edit_ms.p50;
      };
      const both = (...names) => names.map((name) => median(times[name]));
      return [
        row("edit to its chunks / one cold chunk", ...both("fresh", "cold"), ms, ["<=", 2]),
        row("  / one new chunk of a planned map", ...both("fresh", "planned"), ms),
        row("edit among 100,000 in 32 km / alone", ...both("sparse", "fresh"), ms, ["<=", 1.2]),
        row("  in 8 km", ...both("dense", "fresh"), ms),
        row("10,000 digs at one spot / 300", await spot(10_000), await spot(300), ms),
      ];
    }),

  // What it costs the proxy to give each call a connection to the replica of its own.
  async proxy() {
    const endings = [];
    const scope = { after: (ending) => endings.push(ending) };
    const config = scratch(scope)("shared.cfg");
    const keepApart = /^.*(max-reuse|be\.max-concurrent-streams).*$/gm;
    fs.writeFileSync(config, fs.readFileSync(shippedConfig, "utf8").replace(keepApart, ""));
    const rows = [];
    try {
      const clusters = [await startCluster(scope), await startCluster(scope, [], {}, { config })];
      for (const [what, ...flags] of [
        ["one cached chunk", "--preset", "endless", "--chunks=0,0:0,0"],
        ["cached island"],
        ["cold island", "--seeds", "cold"],
      ]) {
        const rates = [[], []];
        for (let round = 0; round < 5; ++round) {
          for (const [i, { address }] of clusters.entries()) {
            const report = await measure(address, ...flags, "--no-decode", "--duration", 0.6);
            rates[i].push(report.requests_per_second);
          }
        }
        rows.push(row(`proxy, own / shared connections, ${what}`, ...rates.map(median), rate));
      }
    } finally {
      for (const ending of endings) await ending();
    }
    return rows;
  },

  async memory() {
    const peak = async (points) => {
      const args = [...asFlags(await islandOf(points)), "--seeds", "cold", "--concurrency", 1];
      return withServer(["--cache-mb", "0"], async (server) => {
        await measure(server.address, ...args, "--count", 3);
        return 1024 * /VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${server.pid}/status`))[1];
      });
    };
    const what = "peak memory, cache off, 5,000,000 / 500,000 points";
    const show = (value) => `${(value / 1e6).toFixed(1)} MB`;
    return [row(what, await peak(5_000_000), await peak(500_000), show, ["<=", 1.2])];
  },

  idle: () =>
    withServer([], async (server) => {
      const args = ["--workload", "chunk", "--chunks=0,0:0,0", "--concurrency", 1, "--warmup", 5];
      const calls = async (gap, count) =>
        (await measure(server.address, ...args, "--rate", 1 / gap, "--count", count)).whole_ms;
      // Warm calls are 20 ms apart, so both kinds pay for waking a processor. A thread that slept
      // through the call would cost tens of milliseconds, a hundred times a call.
      const [warm, idle] = [await calls(0.02, 50), await calls(1.055, 10)];
      return [
        row("call after 1.05 s idle / warm call, median", idle.p50, warm.p50, ms, ["<=", 3]),
        row("call after 1.05 s idle / warm call, slowest", idle.max, warm.max, ms),
      ];
    }),

  async sweep() {
    const rows = [];
    const map = [...asFlags(await islandOf(20_000)), "--no-decode", "--concurrency", 2];
    const cacheMb = 48;
    for (const [name, mix, sizeInCaches] of [
      ["hot maps fill 60% of the cache", "hot", 0.6],
      ["Zipf maps are 4 times the cache", "zipf", 4],
    ]) {
      await withServer(["--cache-mb", String(cacheMb)], async (server) => {
        const run = (...args) => measure(server.address, ...map, ...args);
        const fitting = (cacheMb * 2 ** 20) / (await run("--count", 1)).bytes;
        const seeds = ["--seeds", mix, "--maps", Math.round(sizeInCaches * fitting)];
        const alone = await run(...seeds, "--warmup", 600, "--count", 2000);
        // Three of every four requests are for a map that nobody will ask for again.
        const swept = await run(...seeds, "--cold-share", 0.75, "--warmup", 600, "--count", 8000);
        const rates = [swept.recurring_hit_rate, alone.recurring_hit_rate];
        rows.push(row(`hit rate swept / alone, ${name}`, ...rates, percent, [">=", 0.9]));
      });
    }
    return rows;
  },

  startup() {
    const time = (runs, ...args) => {
      const times = Array.from({ length: runs }, () => {
        const start = performance.now();
        assert.equal(spawnSync(program("terrace"), args).status, 0);
        return performance.now() - start;
      });
      return median(times);
    };
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "terrace-"));
    const loading = time(15, "--version");
    const generating = ["generate", "--seed", "1"];
    const rows = [row("terrace generate island / --version", time(15, ...generating), loading, ms)];
    for (const name of ["map.glb", "map.png"]) {
      const writing = time(3, ...generating, "--out", path.join(folder, name));
      rows.push(row(`  with --out ${name}`, writing, loading, ms));
    }
    fs.rmSync(folder, { recursive: true });
    return rows;
  },
};

const words = process.argv.slice(2);
const names = words.filter((word) => word !== "--json");
if (!names.every((name) => Object.hasOwn(benchmarks, name))) {
  console.error(`Usage: run.mjs [--json] [${Object.keys(benchmarks).join("|")}]...`);
  process.exit(2);
}
const asJson = words.includes("--json");
const print = (what, ...cells) =>
  asJson || console.log(what.padEnd(58) + cells.map((cell) => cell.padStart(11)).join(""));

print("service", "measured", "against", "ratio", "target");
const rows = [];
for (const name of names.length > 0 ? names : Object.keys(benchmarks)) {
  for (const found of await benchmarks[name]()) {
    const { what, ours, baseline, ratio, target, met, show } = found;
    const verdict = target ? [target, met ? "met" : "MISSED"] : [];
    print(what, show(ours), show(baseline), ratio.toFixed(2), ...verdict);
    rows.push(found);
  }
}
if (asJson) console.log(JSON.stringify(rows));
