// Runs two builds of terrace_probe on the same work, for compare.sh.
// Usage: node compare.mjs RELEASE_PROBE WORKING_PROBE [--recipes N] [--seed N] [--rounds N]
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";

const SHOWN = 10;
const SEEDS_PER_ROUND = 7;
const CRASHED = "crashed";
// Fewer recipes than this may miss a field by chance.
const FULL_COUNT = 2000;

// Malloc keeps freed memory, as it does in terraced. Otherwise the heap's chance layout decides how
// many pages are faulted in again, which alone can double a small map's time.
process.env.MALLOC_MMAP_THRESHOLD_ = `${32 << 20}`;
process.env.MALLOC_TRIM_THRESHOLD_ = `${256 << 20}`;

/**
 * @param {string} probe
 * @param {string[]} args
 * @returns {string[]} the lines that it prints
 */
function run(probe, args) {
  return execFileSync(probe, args, { encoding: "utf8", maxBuffer: 1 << 28 }).trimEnd().split("\n");
}

/**
 * @param {string} probe
 * @param {string[]} rows
 * @returns {string[][]} for each row, its outcome and a remark: its kind, or why it is refused
 */
function hashRows(probe, rows) {
  const outcomes = [];
  while (outcomes.length < rows.length) {
    const { stdout, stderr, status, signal, error } = spawnSync(probe, ["hash"], {
      input: rows.slice(outcomes.length).join("\n"), encoding: "utf8", maxBuffer: 1 << 28,
    });
    if (stdout === null) throw error;
    outcomes.push(...stdout.split("\n").slice(0, -1).map((line) => line.split("\t")));
    if (outcomes.length < rows.length) outcomes.push([CRASHED, `${signal ?? status} ${stderr}`]);
  }
  return outcomes;
}

/**
 * Release 1's rows and outcomes, which are kept beside its probe until that is built again.
 * @param {string} probe
 * @param {number} count
 * @param {number} seed
 * @returns {{rows: string[], unused: string[], outcomes: string[][]}}
 */
function releaseMaps(probe, count, seed) {
  const cache = `${probe}.${count}.${seed}.json`;
  if (!existsSync(cache) || statSync(cache).mtimeMs < statSync(probe).mtimeMs) {
    const lines = run(probe, ["rows", `${count}`, `${seed}`]);
    const rows = lines.slice(0, count);
    const unused = lines.slice(count).map((line) => line.slice(2));
    writeFileSync(cache, JSON.stringify({ rows, unused, outcomes: hashRows(probe, rows) }));
  }
  return JSON.parse(readFileSync(cache, "utf8"));
}

/**
 * @param {string} release
 * @param {string} working
 * @param {number} count
 * @param {number} seed
 * @returns {boolean} whether nothing changed or crashes. A mended recipe is one that release 1
 *   crashed on, or refused and is now accepted.
 */
function compareMaps(release, working, count, seed) {
  const { rows, unused, outcomes } = releaseMaps(release, count, seed);
  const found = hashRows(working, rows);
  const kinds = new Map();
  const verdicts = { "the same": [], mended: [], changed: [], crashing: [] };
  rows.forEach((row, i) => {
    const [before, remark] = outcomes[i];
    const [after] = found[i];
    const made = before.startsWith("id ");
    const words = made ? remark.split(" ") : [before];
    if (words.includes("match")) words.push(`${words[0]} match`);
    for (const word of words) kinds.set(word, (kinds.get(word) ?? 0) + 1);
    let verdict = before === after ? "the same" : "changed";
    if (before === CRASHED || (!made && after.startsWith("id "))) verdict = "mended";
    if (after === CRASHED) verdict = "crashing";
    verdicts[verdict].push(
      `${row}\n  release 1: ${outcomes[i].join(": ")}\n  now:       ${found[i].join(": ")}`);
  });
  for (const [verdict, list] of Object.entries(verdicts).slice(1)) {
    if (list.length === 0) continue;
    console.log(`Some that are ${verdict}:\n${list.slice(0, SHOWN).join("\n")}\n`);
  }
  console.log(`In release 1: ${[...kinds].sort().map(([kind, n]) => `${n} ${kind}`).join(", ")}.`);
  console.log(unused.length > 0 ? `No recipe sets ${unused.join(", ")}.` : "Every field is set.");
  const counts = Object.entries(verdicts).map(([verdict, list]) => `${list.length} ${verdict}`);
  console.log(`Of ${count} recipes: ${counts.join(", ")}.`);
  return verdicts.changed.length + verdicts.crashing.length === 0
    && (unused.length === 0 || count < FULL_COUNT);
}

/**
 * @param {number[]} values
 * @returns {number[]} the median, then its 95% confidence interval from the order statistics
 */
function medianWithInterval(values) {
  const sorted = [...values].sort((a, b) => a - b);
  const n = sorted.length;
  const outside = Math.max(0, Math.floor((n - 1) / 2 - 0.98 * Math.sqrt(n)));
  return [sorted[n >> 1], sorted[outside], sorted[n - 1 - outside]];
}

/**
 * Starts a probe that makes one map each time it is asked. All run on the same processor.
 * @param {string} probe
 * @returns {{time: (preset: string, seed: number) => Promise<number>, stop: () => void}}
 */
function startTimer(probe) {
  const [, cpu] = readFileSync("/proc/self/status", "utf8").match(/Cpus_allowed_list:\s*(\d+)/);
  const child = spawn("taskset", ["-c", cpu, probe, "time"], { stdio: ["pipe", "pipe", 2] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async time(preset, seed) {
      child.stdin.write(`${preset} ${seed}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`${probe} failed on ${preset}`);
      return 1000 * Number(value);
    },
    stop: () => child.stdin.end(),
  };
}

/**
 * The builds take turns map by map, so that a busy machine slows both alike. Each round has new
 * processes, so that no lucky memory layout lasts for the whole run.
 * @param {string} release
 * @param {string} working
 * @param {number} rounds
 */
async function compareSpeed(release, working, rounds) {
  const presets = run(release, ["presets"]);
  const results = presets.map((preset) => ({ preset, times: [[], []], ratios: [] }));
  for (let round = 0; round < rounds; round++) {
    const timers = [release, working].map(startTimer);
    for (const preset of presets) await Promise.all(timers.map((timer) => timer.time(preset, 0)));
    for (const { preset, times, ratios } of results) {
      const pairs = [];
      for (let seed = 0; seed <= SEEDS_PER_ROUND; seed++) {
        const pair = [];
        for (const side of round % 2 === 0 ? [0, 1] : [1, 0]) {
          pair[side] = await timers[side].time(preset, seed);
        }
        // The first map warms the processor's caches, as the pass above has grown the heap.
        if (seed > 0) pairs.push(pair);
      }
      times.forEach((list, side) => list.push(...pairs.map((pair) => pair[side])));
      ratios.push(medianWithInterval(pairs.map(([before, after]) => after / before))[0]);
    }
    for (const timer of timers) timer.stop();
  }
  console.log("\n| preset | release 1, ms | now, ms | now / release 1 | 95% interval |");
  console.log("| --- | --- | --- | --- | --- |");
  for (const { preset, times, ratios } of results) {
    const [before, after] = times.map((list) => medianWithInterval(list)[0].toFixed(2));
    const [ratio, low, high] = medianWithInterval(ratios).map((value) => value.toFixed(3));
    console.log(`| ${preset} | ${before} | ${after} | ${ratio} | ${low} to ${high} |`);
  }
}

const { values, positionals: [release, working] } = parseArgs({
  allowPositionals: true,
  options: {
    recipes: { type: "string", default: `${FULL_COUNT}` },
    seed: { type: "string", default: "1" },
    rounds: { type: "string", default: "31" },
  },
});
for (const [name, value] of Object.entries(values)) {
  if (/^\d{1,9}$/.test(value)) continue;
  console.error(`--${name} is ${value}; it must be a whole number.`);
  process.exit(2);
}
const [recipes, seed, rounds] = [values.recipes, values.seed, values.rounds].map(Number);
if (recipes > 0 && !compareMaps(release, working, recipes, seed)) process.exitCode = 1;
if (rounds > 0) await compareSpeed(release, working, rounds);
