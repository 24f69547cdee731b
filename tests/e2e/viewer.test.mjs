// A designer's day with the viewer, in a real browser against the real server.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { PNG } from "pngjs";
import { settled } from "./browser.mjs";
import { generate, run, scratch, terrace } from "./programs.mjs";
import { program, startServer, until } from "./server.mjs";
import { SMALL_FLAGS, copied, download, field, link, open, shownMap } from "./viewer_page.mjs";

// The middle of the 3D view.
const picture = (page) => page.screenshot({ clip: { x: 500, y: 200, width: 250, height: 200 } });

test("it draws the CLI's map, and each overlay changes the picture", async (t) => {
  const page = await open(t, link({}));
  const map = await generate("--seed=1", ...SMALL_FLAGS);
  assert.equal(await shownMap(page), map.map_id);
  assert.equal(
    (await page.locator("#status").textContent()).replaceAll(",", ""),
    `${map.chunks} chunks · ${map.triangles} triangles · ${map.placements} objects`,
  );
  let before = await picture(page);
  assert.ok(new Set(new Uint32Array(new Uint8Array(PNG.sync.read(before).data).buffer)).size > 500);
  for (const overlay of ["Wireframe", "Chunks", "Walkable", "Regions"]) {
    await page.getByRole("checkbox", { name: overlay }).check();
    await settled(page);
    const now = await picture(page);
    assert.ok(!now.equals(before), overlay);
    before = now;
  }
});

test("edits regenerate, errors show beside the field, and all that is shared matches", async (t) => {
  const page = await open(t, link({ show: "" }));
  const first = await shownMap(page);

  // The map changes while the button is still down.
  await page
    .getByRole("slider", { name: /^Top of/ })
    .first()
    .hover();
  await page.mouse.down();
  await page.mouse.move(15, 0);
  assert.notEqual(await shownMap(page), first);
  await page.mouse.up();
  await page.getByRole("button", { name: "Undo" }).click();
  assert.equal(await shownMap(page), first);

  const octaves = field(page, "noise.octaves");
  await octaves.getByRole("spinbutton").fill("40");
  assert.match(await octaves.getByRole("alert").textContent(), /is 40; it must be 1 to 12/);
  await octaves.getByRole("slider").fill("2");
  await field(page, "biomes.2").locator("summary").click();
  await page.locator('[id="biomes.2.colors.0"]').fill("#123456");
  const edits = [...SMALL_FLAGS, "--set=noise.octaves=2", "--set=biomes.2.colors.0=#123456"];
  const file = scratch(t);
  const map = await generate("--seed=1", ...edits, "--out", file("cli.glb"));
  assert.equal(await shownMap(page), map.map_id);
  assert.equal(await page.locator("aside .error").count(), 0);

  const recipe = await download(page, "Recipe");
  assert.equal(String(recipe), (await terrace("recipe", ...edits)).stdout);
  assert.ok((await download(page, "GLB")).equals(fs.readFileSync(file("cli.glb"))));
  const command = await copied(page, "Command");
  await run("sh", ["-c", command], {
    cwd: file(),
    env: { PATH: `${program("")}:${process.env.PATH}` },
  });
  assert.ok(fs.readFileSync(file("map.glb")).equals(fs.readFileSync(file("cli.glb"))), command);

  const shared = await copied(page, "Link");
  await page.getByRole("button", { name: "Reset" }).click();
  assert.notEqual(await shownMap(page), map.map_id);
  await page.locator("#file").setInputFiles(file("mine.json", recipe));
  await until("the file to open", async () => (await shownMap(page)) === map.map_id);
  assert.equal(await shownMap(await open(t, shared)), map.map_id);
});

test("adding an entry to a list gives a recipe that the server takes", async (t) => {
  const page = await open(t, link({ show: "" }));
  let before = await shownMap(page);
  for (const [folds, list] of [
    [["height_curve"], "height_curve"],
    [["Themes", "themes"], "themes"],
    [[], "themes"],
    [["themes.1", "themes.1.biomes"], "themes.1.biomes"],
  ]) {
    for (const fold of folds) await field(page, fold).locator("> summary").click();
    await field(page, list).locator("> .row").getByRole("button", { name: "Add" }).click();
    const now = await shownMap(page);
    assert.deepEqual(await page.locator("aside .error").allTextContents(), []);
    assert.notEqual(now, before, list);
    before = now;
  }
});

test("HTML in a seed, a preset or a recipe stays text", async (t) => {
  const html = `<img src=x onerror=alert(1)>"'</title><script>alert(2)</script>&amp;`;
  const page = await open(t, link({ seed: html }));
  const map = await generate(`--seed=${html}`, ...SMALL_FLAGS);
  assert.equal(await shownMap(page), map.map_id);
  assert.equal(await page.getByLabel("Seed").inputValue(), html);
  assert.ok((await page.title()).startsWith(html));
  const command = `${await copied(page, "Command")} --json`;
  const { stdout } = await run("sh", ["-c", command], {
    cwd: scratch(t)(),
    env: { PATH: `${program("")}:${process.env.PATH}` },
  });
  assert.equal(JSON.parse(stdout).map_id, map.map_id);

  for (const [fields, text] of [
    [{ preset: "<img src=p>" }, "<img src=p>"],
    [{ recipe: { "<img src=r>": 1 } }, "<img src=r>"],
  ]) {
    await page.goto(link(fields));
    await page.getByRole("alert").filter({ hasText: text }).waitFor();
  }
  assert.equal(await page.locator("img:not(h1 img), body script").count(), 0);
});

test("an endless world loads around the camera as it pans, far from the origin", async (t) => {
  const recipe = { point_spacing: 2, object_density: 0 };
  const page = await open(
    t,
    link({ preset: "endless", recipe, show: "chunks", view: "6400000_0_120_0_0.6" }),
  );
  await settled(page);
  const tags = () => page.locator(".tag").allTextContents();
  // Tags appear with the next frame.
  await until("the chunk looked at", async () => (await tags()).includes("50000,0"));
  const farthest = async () => Math.max(...(await tags()).map((tag) => Number.parseInt(tag)));
  assert.equal(await farthest(), 50001);
  await page.mouse.move(850, 300);
  await page.mouse.down({ button: "right" });
  await page.mouse.move(-900, 300);
  await page.mouse.up({ button: "right" });
  await until("new chunks", async () => (await farthest()) > 50001);
  await until("the address to follow", () => /view=6400[1-9]/.test(page.url()));
});

test("zoomed out, an endless world shows far chunks, and zoomed in ordinary ones", async (t) => {
  const recipe = { object_density: 0 };
  const page = await open(t, link({ preset: "endless", recipe, show: "chunks", view: "0_0_3000_0_0.6" }));
  await settled(page);
  const only = (pattern) => async () => {
    const tags = await page.locator(".tag").allTextContents();
    return tags.length > 0 && tags.every((tag) => pattern.test(tag));
  };
  await until("far chunks", only(/ at lod 3$/));
  assert.match(await copied(page, "Command"), /--lod=3/);
  await page.mouse.move(650, 300);
  await page.mouse.wheel(0, -7000);
  await until("ordinary chunks", only(/^-?\d+,-?\d+$/));
  // A link that differs only in its view moves the camera.
  await until("the address to follow", () => /view=[^_]+_[^_]+_\d\d\d?[._]/.test(page.url()));
  await page.goto(link({ preset: "endless", recipe, show: "chunks", view: "12800_0_100_0_0.6" }));
  await until("chunks far to the east", only(/^(9\d|10\d),/));
});

test("a match shows its spawns and its fairness report", async (t) => {
  const recipe = { match: { players: 3, teams: 0 } };
  const page = await open(t, link({ preset: "arena", recipe, show: "spawns.fairness" }));
  await settled(page);
  const file = scratch(t);
  await generate(
    "--seed=1",
    "--preset=arena",
    "--recipe",
    file("recipe.json", JSON.stringify(recipe)),
    "--out",
    file("map.json"),
  );
  const { fairness } = JSON.parse(fs.readFileSync(file("map.json")));
  assert.deepEqual(
    await page.locator("#fairness tbody td:nth-child(2)").allTextContents(),
    fairness.players.map((player) => `${Math.round(player.rival_distance)} m`),
  );
  await until("three spawns", async () => (await page.locator(".labels .badge").count()) === 3);
});

test("a server with tokens asks for one, which stays out of the link", async (t) => {
  const token = "0123456789abcdef";
  const guarded = await startServer([
    "--viewer",
    "--tokens",
    scratch(t)("tokens", `me ${token}\n`),
  ]);
  t.after(() => guarded.stop());
  const page = await open(t, link({ show: "" }, guarded.http));
  for (const attempt of ["wrong", token]) {
    await page.getByLabel("needs a token").fill(attempt);
    await page.keyboard.press("Enter");
    if (attempt !== token) await page.locator("#refusal:not(:empty)").waitFor();
  }
  assert.match(await shownMap(page), /^[0-9a-f]{32}$/);
  assert.ok(!(await copied(page, "Link")).includes(token));
});
