// The viewer's edit tools, in a real browser against the real server.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { settled } from "./browser.mjs";
import { generate, run, scratch } from "./programs.mjs";
import { program } from "./server.mjs";
import { copied, download, link, open, shownMap } from "./viewer_page.mjs";

// A plain on level 3, of 4 by 2 chunks, with one kind of tree.
const PLAIN = {
  width: 280,
  depth: 100,
  rim: { rings: 0 },
  falloff: { shape: "none" },
  height_curve: [0, 1].map((input) => ({ input, output: 0.45 })),
  objects: [{ type: "oak", chance: 0.03, radius: 0.5 }],
};
// From straight above (64, 0), with north up.
const OVERHEAD = { recipe: PLAIN, view: "64_0_260_0_0", show: "objects" };
const PIXELS_PER_METRE = 600 / (2 * 260 * Math.tan(Math.PI / 12));
const spot = (x, z) => [625 + (x - 64) * PIXELS_PER_METRE, 300 + z * PIXELS_PER_METRE];

const button = (page, name) => page.getByRole("button", { name, exact: true });
const status = (page) => page.locator("#status").textContent();
const savedEdits = async (page) => JSON.parse(await download(page, "Edits")).edits;

async function click(page, x, z) {
  await page.mouse.click(...spot(x, z));
  await settled(page);
}

async function levelAt(page, x, z) {
  await settled(page);
  await page.mouse.move(...spot(x, z + 0.3));
  await page.mouse.move(...spot(x, z));
  return Number((await page.locator("#probe").textContent()).match(/level (\d+)/)[1]);
}

test("edits change the ground on show, refetch only what they reach, and are undone", async (t) => {
  const page = await open(t, link(OVERHEAD));
  const id = await shownMap(page);
  const before = await status(page);
  const level = await levelAt(page, 40, 0);
  const fetched = [];
  page.on("request", (request) => {
    const { pathname, searchParams } = new URL(request.url());
    if (pathname === "/v1/map") fetched.push(searchParams.get("chunks"));
  });

  await button(page, "Raise").click();
  await click(page, 40, 0);
  assert.deepEqual(fetched, ["-1,-1:1,-1", "-1,0:1,0"]);
  await click(page, 40, 0);
  assert.equal(await levelAt(page, 40, 0), level + 2);
  await button(page, "Lower").click();
  await click(page, 90, 20);
  assert.equal(await levelAt(page, 90, 20), level - 1);
  assert.equal(await levelAt(page, 90, 5), level);

  await button(page, "Flatten").click();
  await page.mouse.move(...spot(90, 20));
  await page.mouse.down();
  await page.mouse.move(...spot(90, 2), { steps: 2 });
  await page.mouse.up();
  assert.equal(await levelAt(page, 90, 5), level - 1);
  assert.equal(await shownMap(page), id);

  // What is on show is what the copied command makes of the saved file.
  const file = scratch(t);
  file("island-1.edits.json", await download(page, "Edits"));
  const env = { PATH: `${program("")}:${process.env.PATH}` };
  const command = `${await copied(page, "Command")} --json`;
  const { stdout, stderr } = await run("sh", ["-c", command], { cwd: file(), env });
  assert.ok(stdout, stderr);
  const map = JSON.parse(stdout);
  const after = await status(page);
  assert.match(after.replaceAll(",", ""), RegExp(` ${map.triangles} triangles · ${map.placements} o`));
  const url = await copied(page, "Link");

  await page.keyboard.press("Control+z");
  assert.equal(await levelAt(page, 90, 5), level);
  for (let i = 0; i < 3; ++i) await button(page, "Undo").click();
  assert.equal(await levelAt(page, 40, 0), level);
  assert.equal(await status(page), before);
  assert.ok(await button(page, "Edits").isDisabled());
  assert.ok(!fetched.includes(null), "the whole map was fetched again");

  await page.locator("#file").setInputFiles(file("island-1.edits.json"));
  await page.locator("#status", { hasText: after }).waitFor();
  await button(page, "Roll").click();
  assert.notEqual(await shownMap(page), id);
  await page.locator("#file").setInputFiles(file("island-1.edits.json"));
  await page.getByText(`the edits are for the map "${id}"`).waitFor();

  const other = await open(t, url);
  await settled(other);
  assert.equal(await status(other), after);
});

test("a click fells one tree by its id, and a drag all within its disc", async (t) => {
  const file = scratch(t);
  const flags = ["--seed=1", "--recipe", file("plain.json", JSON.stringify(PLAIN))];
  const trees = async (...more) => {
    await generate(...flags, ...more, "--out", file("map.json"));
    return JSON.parse(fs.readFileSync(file("map.json"))).placements;
  };
  const all = await trees();
  const away = ({ position: [x, , z] }) => Math.hypot(x - 64, z);
  const [nearest] = [...all].sort((a, b) => away(a) - away(b));

  const page = await open(t, link(OVERHEAD));
  await settled(page);
  await button(page, "Fell").click();
  await click(page, nearest.position[0], nearest.position[2]);
  assert.equal((await savedEdits(page))[0].remove.id, nearest.id);
  assert.match(await status(page), RegExp(` ${all.length - 1} objects`));

  await page.mouse.move(...spot(64, 0));
  await page.mouse.down();
  await page.mouse.move(...spot(104, 0), { steps: 2 });
  await page.mouse.up();
  await settled(page);
  const left = await trees("--edits", file("edits.json", await download(page, "Edits")));
  assert.ok(left.length < all.length - 3);
  assert.ok(left.every((tree) => away(tree) > 36));
  assert.match(await status(page), RegExp(` ${left.length} objects`));
});
