// Stress runs of the real server, on loopback. Each stops by itself, prints its figures, and exits
// with 1 if it misses its target.
//
//   node tests/bench/stress.mjs [sizing] [overload] [fairness] [stalled] [soak[=SECONDS]]
//
// With no arguments it makes every run but the soak. The server gets one half of the processors and
// the load the other, so that the capacity that is measured is the server's.
import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { program, startServer } from "../e2e/server.mjs";

const MiB = 2 ** 20;
const statusOf = (pid, field) =>
  new RegExp(`${field}:\\s+(\\S+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1];
const memoryOf = (server, field = "VmRSS") => Number(statusOf(server.pid, field)) / 1024;
const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

const cpus = statusOf("self", "Cpus_allowed_list")
  .split(",")
  .map((range) => range.split("-").map(Number))
  .flatMap(([from, to = from]) => Array.from({ length: to - from + 1 }, (_, i) => from + i));
const serverCpus = cpus.slice(0, Math.ceil(cpus.length / 2));
const loadCpus = cpus.slice(Math.floor(cpus.length / 2));

// Programs inherit it.
const moveTo = (some) => execFileSync("taskset", ["-pc", some.join(","), String(process.pid)]);

async function withServer(args, use) {
  moveTo(serverCpus);
  const server = await startServer(args.split(" ").filter(Boolean));
  moveTo(loadCpus);
  try {
    return await use(server);
  } finally {
    await server.stop();
  }
}

async function load(server, args) {
  const all = `--json --server ${server.address} ${args}`.split(" ");
  const options = { maxBuffer: 64 * MiB };
  const { stdout } = await promisify(execFile)(program("terrace-load"), all, options);
  return JSON.parse(stdout);
}

function judge(met, text) {
  console.log(`${met ? "met   " : "MISSED"}  ${text}`);
  if (!met) process.exitCode = 1;
}

// As `load`, and prints what the server did.
async function measure(server, name, args) {
  const cpu = await server.metric("terrace_cpu_seconds_total");
  const report = await load(server, args);
  const spent = (await server.metric("terrace_cpu_seconds_total")) - cpu;
  const figures = [
    `${report.requests_per_second.toFixed(0)} calls/s`,
    `${(report.bytes_per_second / 1e6).toFixed(0)} MB/s`,
    `${((1000 * spent) / report.completed).toFixed(2)} ms of processor each`,
    `p99 ${report.whole_ms.p99.toFixed(0)} ms`,
    `peak ${memoryOf(server, "VmHWM").toFixed(0)} MiB`,
    `the load used ${((100 * report.cpu_seconds) / report.seconds).toFixed(0)}% of a processor`,
    `errors ${JSON.stringify(report.errors)}`,
  ];
  console.log(`        ${name}: ${figures.join(", ")}`);
  return report;
}

// Cold maps at rising multiples of what the server can do.
const overload = () =>
  withServer("--cache-mb 64", async (server) => {
    const cold = "--seeds cold --no-decode --retries 0 --max-error-share 1";
    await load(server, `${cold} --duration 1`);
    const reports = [await measure(server, "closed loop", `${cold} --duration 5`)];
    const capacity = reports[0].requests_per_second;
    for (const times of [1, 2, 4]) {
      // With 1,024 callers the load fills its own processor, and then that is what is measured.
      const pace = `--duration 8 --concurrency 128 --rate ${times * capacity}`;
      reports.push(await measure(server, `${times} times`, `${cold} ${pace}`));
    }
    const rates = reports.map((report) => report.requests_per_second);
    const share = rates.at(-1) / Math.max(...rates);
    const onlyRefusals = Object.keys(reports.at(-1).errors).join() === "RESOURCE_EXHAUSTED";
    const percent = (100 * share).toFixed(0);
    judge(share > 0.85 && onlyRefusals, `at 4 times capacity: ${percent}% of peak`);
  });

const stalled = () =>
  withServer("--cache-mb 0 --stream-mb 512 --stall-seconds 5", async (server) => {
    const before = memoryOf(server);
    const maps = "--preset endless --chunks=0,0:15,15 --seeds cold --no-decode";
    // They open faster than the first are found to be resting, so some are told to wait.
    const readers = "--stalled 200 --retries 10";
    const report = await load(server, `${maps} ${readers} --concurrency 2 --duration 12`);
    const growth = memoryOf(server, "VmHWM") - before;
    const { opened, cut_off } = report.stalled;
    judge(
      opened === 200 && cut_off === 200 && growth <= 512,
      `${opened} stalled readers, ${cut_off} cut off: memory grew by ${growth.toFixed(0)} MiB ` +
        `of a budget of 512, and ${report.completed} other maps were served`,
    );
  });

// Single chunks, alone and then beside callers that keep the workers busy with huge maps.
const fairness = () =>
  withServer("--cache-mb 64", async (server) => {
    const common = "--preset endless --seeds cold --no-decode";
    const small = () => load(server, `${common} --workload chunk --rate 100 --duration 5`);
    const hugeMaps = `${common} --chunks=0,0:49,49 --concurrency 8`;
    const alone = await small();
    const [beside, huge] = await Promise.all([small(), load(server, `${hugeMaps} --duration 5`)]);
    const ms = (report, at) => report.whole_ms[at].toFixed(1);
    judge(
      beside.whole_ms.p99 <= 8 * alone.whole_ms.p99,
      `one cold chunk: p50 ${ms(alone, "p50")} ms and p99 ${ms(alone, "p99")} alone; ` +
        `${ms(beside, "p50")} and ${ms(beside, "p99")} beside 8 maps of ${ms(huge, "p50")} ms each`,
    );
  });

// What each kind of request costs the server. It has no target.
async function sizing() {
  for (const [name, args] of Object.entries({
    "cold island": "--seeds cold",
    "cached island": "--warmup 1",
    "cold arena, 8 players": "--seeds cold --preset arena --set match.players=8",
    "cold endless chunk": "--seeds cold --workload chunk",
    "cached endless chunk": "--preset endless --chunks=0,0:0,0 --warmup 1",
  })) {
    await withServer("--cache-mb 64", (server) =>
      measure(server, name, `${args} --no-decode --duration 3 --max-error-share 0.1`),
    );
  }
}

// terrace-load checks every chunk against its hash and every map against its first sighting.
const soak = (seconds = 600) =>
  withServer("--cache-mb 128 --workers 2", async (server) => {
    const common = `--duration ${seconds} --cancel-share 0.3 --concurrency 8`;
    const loads = Promise.all([
      load(server, `${common} --rate 15 --seeds zipf --maps 200 --cold-share 0.3`),
      load(server, `${common} --rate 1 --workload walk --seeds zipf --maps 20`),
    ]);
    const samples = [];
    const sample = async () => {
      while (samples.length < 100) samples.push(memoryOf(await sleep(seconds * 10, server)));
    };
    const [reports] = await Promise.all([loads, sample()]);
    await sleep(1000);
    const [early, late] = [median(samples.slice(20, 40)), median(samples.slice(80))];
    const left =
      (await server.metric("terrace_streams")) + (await server.metric("terrace_stream_bytes"));
    const total = (field) => reports.reduce((sum, report) => sum + report[field], 0);
    judge(
      late <= 1.05 * early && left === 0 && total("failed") === 0,
      `${seconds} s soak: ${total("completed")} completed, ${total("cancelled")} cancelled, ` +
        `${total("failed")} failed or wrong; ${early.toFixed(0)} MiB in the second fifth, ` +
        `${late.toFixed(0)} in the last`,
    );
  });

const runs = { sizing, overload, fairness, stalled, soak };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(runs).slice(0, -1);
for (const [name, seconds] of chosen.map((word) => word.split("="))) {
  if (!Object.hasOwn(runs, name)) {
    console.error(`There is no run '${name}'; choose from ${Object.keys(runs).join(", ")}.`);
    process.exit(2);
  }
  await runs[name](seconds);
}
