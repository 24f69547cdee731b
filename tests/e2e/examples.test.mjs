// The programs of client/examples against a real server.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { generate, run, scratch } from "./programs.mjs";
import { program, root, startServer } from "./server.mjs";

const server = await startServer();
after(() => server.stop());
const example = (name) => path.join(root, "client/examples", name);
const proto = path.join(root, "proto");
const seed = "9007199254740993";

async function output(...command) {
  const { status, stdout, stderr } = await run(...command);
  assert.equal(status, 0, stderr);
  return stdout;
}

// Checks an example's words against the CLI's summary and the vertices of its OBJ.
async function assertDescribesTheMap(text, file) {
  const map = await generate("--seed", seed, "--set", "noise.octaves=5", "--out", file("map.obj"));
  assert.ok(
    text.startsWith(`map ${map.map_id}, hash ${map.content_hash}\n${map.triangles} tri`),
    text,
  );
  const peak = /highest at (.*)/.exec(text)[1].split(" ").map(Number);
  const vertices = fs
    .readFileSync(file("map.obj"), "utf8")
    .split("\no ")
    .filter((object) => object.startsWith("chunk_"))
    .flatMap((object) => [...object.matchAll(/^v (\S+) (\S+) (\S+)/gm)])
    .map((match) => match.slice(1).map(Number));
  assert.ok(vertices.some((v) => v.every((n, axis) => Math.abs(n - peak[axis]) < 0.001)));
  assert.ok(vertices.every((v) => v[1] < peak[1] + 0.001));
}

test("the Node example reads a map", async (t) => {
  const file = scratch(t);
  fs.copyFileSync(example("stream_map.mjs"), file("stream_map.mjs"));
  fs.symlinkSync(path.join(root, "tests/node_modules"), file("node_modules"));
  const args = [file("stream_map.mjs"), proto, server.address, seed];
  await assertDescribesTheMap(await output(process.execPath, args), file);
});

test("the Python example reads a map", async (t) => {
  const file = scratch(t);
  const protos = fs.readdirSync(path.join(proto, "terrace/v1")).map((name) => `terrace/v1/${name}`);
  await output("protoc", ["-I", proto, `--python_out=${file()}`, ...protos]);
  // Debian's packages belong to Debian's Python, which need not be first on the path.
  const text = await output("/usr/bin/python3", [example("stream_map.py"), server.address, seed], {
    env: { ...process.env, PYTHONPATH: file() },
  });
  await assertDescribesTheMap(text, file);
});

test("the sample game server builds its world and finds its bots' ways", async () => {
  const { map_id, chunks, spawns, fairness } = await generate(
    "--seed",
    "my world",
    "--preset",
    "arena",
  );
  const text = await output(program("terrace-game-server"), [server.address, "my world"]);
  assert.match(text, new RegExp(`map ${map_id}: ${chunks} bodies`));
  const walks = [...text.matchAll(/walks ([\d.]+) m/g)].map((match) => Number(match[1]));
  assert.equal(walks.length, spawns.length);
  assert.ok(walks.every((walk, i) => walk > 0.9 * fairness.players[i].rival_distance));
  const plain = await output(program("terrace-game-server"), [server.address, "1", "island"]);
  assert.match(plain, /^map \w+: \d+ bodies, \d+ obstacles\n$/);
});

test("the sample game server digs, fells a tree, saves, and comes back to it all", async (t) => {
  const save = scratch(t)("world.json");
  const sessions = [];
  for (let session = 0; session < 2; ++session) {
    // Each session has a server of its own, so only the file can carry the world over.
    const fresh = await startServer();
    t.after(() => fresh.stop());
    const text = await output(program("terrace-game-server"), [fresh.address, "5", "island", save]);
    const [, obstacles] = /(\d+) obstacles/.exec(text);
    const [, from, to] = /dug at .* from (\S+) m down to (\S+) m/.exec(text);
    const [before, after] = [...text.matchAll(/world hash (\w+)/g)].map((match) => match[1]);
    assert.ok(Number(to) < Number(from) - 0.5, text);
    assert.match(text, new RegExp(`felled \\w+ .*\\n.*saved ${2 * session + 2} edits`));
    sessions.push({ obstacles: Number(obstacles), before, after });
  }
  const [first, second] = sessions;
  const parts = ["--seed", "5", "--parts", "collision,placements"];
  assert.equal(first.before, (await generate(...parts)).content_hash);
  assert.notEqual(first.after, first.before);
  assert.equal(second.before, first.after);
  assert.ok(second.obstacles < first.obstacles);

  const saved = fs.readFileSync(save, "utf8");
  const other = await run(program("terrace-game-server"), [server.address, "6", "island", save]);
  assert.equal(other.status, 1);
  assert.match(other.stderr, /world\.json/);
  assert.equal(fs.readFileSync(save, "utf8"), saved);
});
