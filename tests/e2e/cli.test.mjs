// `terrace` as a user meets it, by itself and with a real server.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";
import { assertFails, generate, run, scratch, terrace } from "./programs.mjs";
import { program, startServer, until } from "./server.mjs";

const server = await startServer(["--max-map-chunks", "5000"]);
after(() => server.stop());
const remote = ["--server", server.address];
const small = ["--preset", "paper", "--set", "width=30", "--set", "depth=30"];
const identity = (summary) => `${summary.map_id} ${summary.content_hash}`;

test("every preset gives the same map with and without a server", async () => {
  const { presets } = JSON.parse((await terrace("presets", "--json")).stdout);
  const listing = (await terrace("presets")).stdout;
  assert.equal((await terrace("presets", ...remote)).stdout, listing);
  assert.ok(presets.length >= 6);
  for (const { name } of presets) {
    assert.match(listing, new RegExp(`^${name} +\\S`, "m"));
    const args = ["--seed", "42", "--preset", name];
    if (JSON.parse((await terrace("recipe", "--preset", name)).stdout).endless) {
      args.push("--chunks=-2,-1:2,3");
    }
    const here = await generate(...args, "--workers", "3");
    const there = await generate(...args, ...remote, "--encoding", "compact");
    assert.match(identity(here), /^[0-9a-f]{32} [0-9a-f]{16}$/);
    assert.equal(identity(there), identity(here));
    for (const count of ["points", "triangles", "chunks", "placements"]) {
      assert.equal(typeof here[count], "number");
      assert.equal(there[count], here[count], `${name} ${count}`);
    }
    assert.deepEqual(there.fairness, here.fairness);
  }
});

test("files are the same bytes with and without a server", async (t) => {
  const file = scratch(t);
  const kinds = ["glb", "obj", "json", "png", "minimap.png", "height.png"];
  const args = ["--seed", "1", ...small, "--size", "320x200", "--zoom", "2", "--center=-3,2"];
  const summary = await generate(...args, ...kinds.flatMap((k) => ["--out", file(`a.${k}`)]));
  await generate(...args, ...remote, ...kinds.flatMap((k) => ["--out", file(`b 世界.${k}`)]));
  for (const kind of kinds) {
    assert.ok(fs.readFileSync(file(`a.${kind}`)).equals(fs.readFileSync(file(`b 世界.${kind}`))));
  }
  assert.equal(fs.readdirSync(file()).length, 2 * kinds.length);
  assert.equal(fs.readFileSync(file("a.png")).readUInt32BE(16), 320);
  const exported = JSON.parse(fs.readFileSync(file("a.json")));
  assert.equal(identity(exported), identity(summary));
  assert.equal(exported.placements.length, summary.placements);
});

test("a match's summary has the fairness report of its export", async (t) => {
  const file = scratch(t);
  const args = ["--seed", "7", "--preset", "arena", "--set", "match.players=3"];
  args.push("--set", "match.symmetry=none");
  const summary = await generate(...args, "--out", file("map.json"));
  const { fairness, spawns } = JSON.parse(fs.readFileSync(file("map.json")));
  const rounded = (value) => JSON.stringify(value, (_, v) => v?.toFixed?.(1) ?? v);
  assert.equal(rounded([summary.fairness, summary.spawns]), rounded([fairness, spawns]));

  const { stdout } = await terrace("generate", ...args, ...remote);
  const [head, ...rows] = stdout
    .slice(stdout.indexOf("\nplayer"))
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/ {2,}/));
  const types = fairness.players[0].resources.map(({ type }) => type);
  assert.deepEqual(head, ["player", "team", "x", "z", "rival", "centre", "area", ...types]);
  for (const [i, player] of summary.fairness.players.entries()) {
    const [rival, center, area, ...resources] = rows[i].slice(4);
    assert.deepEqual(
      [rival, center],
      [player.rival_distance, player.center_distance].map((n) => n.toFixed(1)),
    );
    assert.ok(Math.abs(area.replace(",", "") - player.reachable_area) < 1);
    assert.deepEqual(
      resources,
      player.resources.map((r) => `${r.count} at ${r.nearest_distance.toFixed(1)}`),
    );
  }
  assert.match(rows[3].join(" "), /^spread( [\d.]+%){5}$/);
});

test("a map's warnings go to stderr, the summary and the export", async (t) => {
  const file = scratch(t);
  const args = ["--seed=1", ...small, "--out", file("map.json")];
  const far = '--set=shapes=[{"disc": {"x": 9000, "radius": 2}, "raise": 1}]';
  for (const source of [[], remote]) {
    const { status, stdout, stderr } = await terrace("generate", "--json", ...args, far, ...source);
    assert.equal(status, 0);
    assert.match(stderr, /^warning: shapes\.0 .*\n$/);
    const warnings = [stderr.slice("warning: ".length, -1)];
    assert.deepEqual(JSON.parse(stdout).warnings, warnings);
    assert.deepEqual(JSON.parse(fs.readFileSync(file("map.json"))).warnings, warnings);
  }
  assert.deepEqual((await generate(...args)).warnings, []);
});

test("with no seed it picks one and prints it", async () => {
  const { stdout, stderr } = await terrace("generate", "--json", ...small);
  const [, seed] = /the seed is (\d+)/.exec(stderr);
  assert.equal(identity(await generate("--seed", seed, ...small)), identity(JSON.parse(stdout)));
});

test("the summary is for people, and a seed cannot steer the terminal", async () => {
  const { stdout, stderr } = await terrace("generate", "--seed", "a\x1b[2J\nb", ...small);
  assert.match(stdout, /^seed +a\\x1b\[2J\\x0ab \(\d+\)$/m);
  assert.match(stdout, /[\d,]+ points, [\d,]+ triangles/);
  assert.equal(stderr, "");
});

test("a terminal gets a progress bar, which is erased", async () => {
  const command = `'${program("terrace")}' generate --seed 1 ${small.join(" ")}`;
  const { stdout } = await run("script", ["-qec", command, "/dev/null"], {
    env: { ...process.env, TERM: "xterm" },
  });
  assert.match(stdout, /\[#+\] 100% +(\d+)\/\1 chunks/);
  assert.ok(stdout.includes("\r\x1b[Kseed"));
});

test("the preset yields to the file, and the file to --set", async (t) => {
  const file = scratch(t);
  const mine = file(
    "mine.json",
    '\ufeff{"Width": 50, "depth": 60, // wide\r\n "heightJitter": 0,}',
  );
  const args = ["--preset", "paper", "--set", "depth=70", "--recipe", mine];
  const { stdout } = await terrace("recipe", ...args);
  const { width, depth, point_spacing, height_jitter } = JSON.parse(stdout);
  assert.deepEqual([width, depth, point_spacing, height_jitter], [50, 70, 0.75, 0]);
  assert.equal(
    identity(await generate("--seed", "1", "--recipe", file("all.json", stdout), ...remote)),
    identity(await generate("--seed", "1", ...args)),
  );
});

test("bad input is refused with status 2 and a message that helps", async (t) => {
  const file = scratch(t);
  const biomes = (...bounds) =>
    `biomes=${JSON.stringify(bounds.map((up_to, i) => ({ name: `b${i}`, up_to, colors: ["#808080"] })))}`;
  const cases = [
    [["--set", "point_spacing=1e-9"], /point_spacing is 1e-0?9/, /0\.05/],
    [["--set", "noise.scale=0"], /noise\.scale is 0/],
    [["--set", "width=nan"], /width/],
    [["--set", "width=Infinity"], /width/],
    [["--set", "noise.octaves=1000"], /noise\.octaves is 1000/, /1 to 12/],
    [["--set", "width=1e12"], /width is 1/, /100,?000/],
    [["--set", "depth=-5"], /depth is -5/],
    [["--set", "terrace_height=0"], /terrace_height is 0/],
    [["--set", "terrace_height=1", "--set", "height_jitter=0.6"], /height_jitter/],
    [["--set", "width=1", "--set", "point_spacing=2"], /width/, /spacing/],
    [["--set", "generator_version=3"], /generator_version/],
    [["--preset", "paper", "--set", biomes(0.6, 0.3, 1)], /b1/],
    [["--preset", "paper", "--set", biomes(0.3, 0.9)], /b1/],
    [["--set", "noise.octavs=4"], /octaves/],
    [["--set", "width"], /=/],
    [["--preset", "islnd"], /island/],
    [["--recipe", file("none.json")], /none\.json/],
    [["--recipe", file("twice.json", '{"width": 1,\n"width": 2}')], /twice\.json:2/],
    [["--preset", "arena", "--set", "match.players=16", "--set", "width=60"], /match\.players/],
    [
      [
        "--preset",
        "arena",
        ...["players=15", "teams=3", "folds=5"].flatMap((set) => ["--set", `match.${set}`]),
      ],
      /folds/,
      /teams/,
    ],
    [["--preset", "endless"], /endless/, /--chunks=/],
    [["--chunks=1,2,3"], /X0,Z0:X1,Z1/],
    [["--chunks=1,1:0,0"], /chunks/],
    [["--chunks=500,0:501,0"], /50[01]/],
    [["--preset", "endless", "--chunks=2147483647,0:2147483647,0"], /8,?388,?607/],
    [["--preset", "endless", "--chunks=0,0:99,99", "--out", file("a.glb")], /at most 4096/],
    [["--parts", "colours"], /colors/],
    [["--parts", "geometry", "--out", file("a.glb")], /--out needs/],
    [["--size", "1x1", "--out", file("a.png")], /width/],
    [["--zoom", "nan", "--out", file("a.png")], /zoom/],
    [["--workers", "-1"], /--workers/],
    [["--presets", "hell"], /"--presets" is not a flag; did you mean "--preset"/, /--help/],
    [["--preset", "--json"], /--preset has no value/],
    [["--seed", "2"], /--seed is given more than once/],
    [["map.glb"], /"map.glb" needs a flag/],
  ];
  for (const [args, ...patterns] of cases) {
    const both = [[], remote].map((where) => terrace("generate", "--seed", "1", ...args, ...where));
    for (const result of await Promise.all(both)) assertFails(result, 2, ...patterns);
  }
  const huge = ["--preset", "endless", "--chunks=0,0:99,99"];
  assertFails(await terrace("generate", "--seed", "1", ...huge, ...remote), 2, /5,?000/);
  assertFails(await terrace("generate", "--seed", "1", "--server", "localhost"), 2, /HOST:PORT/);
  assertFails(await terrace("generate", "--seed", "1", "--server", ""), 2, /HOST:PORT/);
  assertFails(await terrace("generate", "--seed", "1", "--tls"), 2, /--server/);
  for (const unset of ["--seed", "--seed="]) {
    assertFails(await terrace("generate", unset, "--json"), 2, /--seed has no value/);
  }
  assertFails(await terrace("genrate"), 2, /did you mean "generate"/);
  assertFails(await terrace(), 2, /generate/);
  assert.deepEqual(fs.readdirSync(file()), ["twice.json"]);
});

test("odd recipes still make maps", async () => {
  const one = (water) => `biomes=[{"name":"all","up_to":1,"colors":["#808080"],"water":${water}}]`;
  for (const sets of [[one(false)], [one(true)], ["width=10", "depth=2000"]]) {
    const args = ["--seed", "1", ...small, ...sets.flatMap((set) => ["--set", set])];
    const here = await generate(...args);
    assert.ok(here.triangles > here.points);
    assert.equal(identity(await generate(...args, ...remote)), identity(here));
  }
});

test("a bad --out is refused before the server hears anything", async (t) => {
  const file = scratch(t);
  fs.mkdirSync(file("folder.glb"));
  fs.symlinkSync("loop.glb", file("loop.glb"));
  const recipe = file("mine.json", "{}");
  const before = await server.metric("terrace_chunks_generated_total");
  for (const [name, pattern] of [
    ["a.fbx", /\.glb/],
    ["missing/a.glb", /no folder/],
    ["folder.glb", /is a folder/],
    ["loop.glb", /symbolic links/],
    [`${"x".repeat(300)}.glb`, /too long/],
    ["good.glb", /same file/],
    ["mine.json", /recipe file/],
  ]) {
    const args = ["--seed", "never made", "--recipe", recipe, "--out", file("good.glb")];
    assertFails(await terrace("generate", ...args, "--out", file(name), ...remote), 2, pattern);
  }
  assert.equal(await server.metric("terrace_chunks_generated_total"), before);
  assert.deepEqual(fs.readdirSync(file()).sort(), ["folder.glb", "loop.glb", "mine.json"]);
});

test("a write that fails leaves every file as it was", async (t) => {
  const file = scratch(t);
  const outs = [file("old.height.png", "old"), file("new.minimap.png"), file("big.obj", "old")];
  const args = ["generate", "--seed", "1", ...small, "--size", "64x64"];
  args.push(...outs.flatMap((out) => ["--out", out]));
  // The two pictures fit the limit, and the OBJ does not.
  const result = await run("bash", [
    "-c",
    'ulimit -f 64; exec "$@"',
    "-",
    program("terrace"),
    ...args,
  ]);
  assertFails(result, 1, /cannot write .*big\.obj: File too large/);
  assert.deepEqual(fs.readdirSync(file()).sort(), ["big.obj", "old.height.png"]);
  for (const old of [outs[0], outs[2]]) assert.equal(fs.readFileSync(old, "utf8"), "old");
});

test("a rename that fails undoes those before it", async (t) => {
  const file = scratch(t);
  const outs = [file("old.glb", "old"), file("new.obj"), file("taken.json")];
  const own = await startServer();
  t.after(() => own.stop("SIGKILL"));
  // While the server is frozen, the run cannot get past its checks to its files.
  process.kill(own.pid, "SIGSTOP");
  const args = ["--seed", "1", ...small, "--server", own.address];
  const running = terrace("generate", ...args, ...outs.flatMap((out) => ["--out", out]));
  await until("gRPC to start", () => fs.readdirSync(`/proc/${running.child.pid}/task`).length > 1);
  fs.mkdirSync(outs[2]);
  process.kill(own.pid, "SIGCONT");
  assertFails(await running, 1, /cannot write .*taken\.json/);
  assert.deepEqual(fs.readdirSync(file()).sort(), ["old.glb", "taken.json"]);
  assert.equal(fs.readFileSync(outs[0], "utf8"), "old");
});

test("an interrupted run leaves the old files or all the new ones", async (t) => {
  const file = scratch(t);
  const args = ["--seed", "1", "--preset", "endless", "--chunks=0,0:4,4"];
  args.push("--out", file("a.glb", "old"), "--out", file("b.obj", "old"));
  const running = terrace("generate", ...args);
  const watcher = fs.watch(file(), (event) => event === "change" && running.child.kill("SIGINT"));
  const { status } = await running;
  watcher.close();
  assert.deepEqual(fs.readdirSync(file()).sort(), ["a.glb", "b.obj"]);
  const [glb, obj] = ["a.glb", "b.obj"].map((name) => fs.readFileSync(file(name)));
  if (glb.length === 3) {
    assert.deepEqual([status, obj.length], ["SIGINT", 3]);
  } else {
    assert.equal(glb.readUInt32LE(8), glb.length);
    assert.match(obj.subarray(-100).toString(), /\nf \d+ \d+ \d+\n$/);
  }
});

test("a file that is replaced keeps its mode and its links", async (t) => {
  const file = scratch(t);
  fs.chmodSync(file("real.glb", "old"), 0o640);
  fs.symlinkSync("real.glb", file("link.glb"));
  await generate("--seed", "1", ...small, "--out", file("link.glb"));
  assert.ok(fs.lstatSync(file("link.glb")).isSymbolicLink());
  assert.equal(fs.readFileSync(file("real.glb")).toString("latin1", 0, 4), "glTF");
  assert.equal(fs.statSync(file("real.glb")).mode & 0o777, 0o640);
});

test("a server that is down is status 1", async () => {
  const gone = await startServer();
  await gone.stop();
  const result = await terrace(
    "generate",
    "--seed",
    "1",
    "--server",
    gone.address,
    "--retries",
    "1",
  );
  assertFails(result, 1, new RegExp(gone.address), /is terraced running/);
});

test("a full stdout is a failure", async () => {
  const result = await run("bash", ["-c", '"$0" presets >/dev/full', program("terrace")]);
  assertFails(result, 1, /cannot write to stdout/);
});
