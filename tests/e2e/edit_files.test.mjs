// A file of edits, given to `terrace` and to the HTTP routes.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";
import { assertFails, generate, scratch, terrace } from "./programs.mjs";
import { startServer } from "./server.mjs";

const server = await startServer(["--viewer"]);
after(() => server.stop());

const EDITS = [
  { id: 2, shape: { disc: { x: 10, z: -5, radius: 12 }, raise: 1 } },
  { id: 1, shape: { disc: { x: 0, z: 0, radius: 20 }, level: 4, surface: "pad" } },
  { id: 3, shape: { path: { points: [{ x: -70 }, { x: 60, z: 50 }] }, surface: "road" } },
];
const post = (route, body) =>
  fetch(`${server.http}/v1/${route}`, { method: "POST", body: JSON.stringify(body) });

test("edits give one hash here and through a server, and leave the map's id", async (t) => {
  const file = scratch(t);
  const edits = ["--edits", file("edits.json", JSON.stringify({ edits: EDITS }))];
  const typed = `// Mine.\n${JSON.stringify([...EDITS].reverse()).replace(/]$/, ",]")}`;
  const again = ["--edits", file("typed.json", Buffer.from(`\uFEFF${typed}`, "utf16le"))];
  for (const map of [
    ["--preset=island"],
    ["--preset=smooth", "--set=generator_version=2"],
    ["--preset=arena", "--parts=geometry,placements,navigation"],
    ["--preset=endless", "--chunks=-2,-2:1,1"],
  ]) {
    const bare = await generate("--seed=3", ...map);
    const here = await generate("--seed=3", ...map, ...edits);
    const there = await generate("--seed=3", ...map, ...again, "--server", server.address);
    assert.notEqual(here.content_hash, bare.content_hash, map[0]);
    assert.equal(there.content_hash, here.content_hash, map[0]);
    assert.equal(there.map_id, bare.map_id);
    assert.deepEqual(there.fairness, bare.fairness);
  }
});

test("a bad file is refused with its name and the cause, and is never overwritten", async (t) => {
  const file = scratch(t);
  const attempt = (text, ...more) =>
    terrace("generate", "--seed=1", "--edits", file("e.json", text), ...more);
  assertFails(await attempt(undefined), 2, /e\.json: cannot read the edits: No such file/);
  assertFails(await attempt('{"edits": [{"id": 1,\n"shap": {}}]}'), 2, /e\.json:2:1: .*"shape"\?/);
  assertFails(await attempt('{"version": 2}'), 2, /version is 2/);
  assertFails(await attempt('{"map_id": "ab"}'), 2, /e\.json: the edits are for the map "ab"/);
  const deep = "[{id: 41, shape: {disc: {radius: 1}, level: 30}}]";
  assertFails(await attempt(deep), 2, /e\.json: edit 41: shape\.level is 30/);
  const twice = JSON.stringify(EDITS.map((edit) => ({ ...edit, id: 7 })));
  assertFails(await attempt(twice), 2, /edit 7: another edit has this id/);
  assertFails(await attempt("[]", "--out", file("e.json")), 2, /it is the file of edits/);
  assert.equal(fs.readFileSync(file("e.json"), "utf8"), "[]");

  const far = await attempt("[{id: 5, shape: {disc: {x: 9000, radius: 1}, level: 1}}]");
  assert.equal(far.status, 0);
  assert.match(far.stderr, /warning: edit 5 lies outside the map/);
});

test("the HTTP routes take edits beside a recipe's fields", async (t) => {
  const edits = scratch(t)("edits.json", JSON.stringify({ edits: EDITS }));
  const { content_hash } = await generate("--seed=3", "--set=width=300", "--edits", edits);
  const exported = await post("map.json?seed=3", { width: 300, version: 1, edits: EDITS });
  assert.equal((await exported.json()).content_hash, content_hash);

  const dig = { id: 1, shape: { disc: { x: 128, z: 64, radius: 1 }, raise: -1 } };
  const reach = await post("reach?seed=3&preset=endless", { edits: [dig] });
  assert.deepEqual((await reach.json()).chunks, [0, 1].map((x) => ({ x, z: 0 })));

  for (const route of ["reach", "map", "map.glb"]) {
    const refused = await post(`${route}?seed=3`, { edits: [{ id: 9 }] });
    assert.equal(refused.status, 400);
    assert.match(await refused.text(), /^edit 9: it must have one of/);
  }
  assert.equal((await post("recipe", { edits: EDITS })).status, 400);
});
