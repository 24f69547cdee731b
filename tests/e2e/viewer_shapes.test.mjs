// Drawing shapes and dropping pictures in the viewer, in a real browser against the real server.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { settled } from "./browser.mjs";
import { encode, hill } from "./pictures.mjs";
import { generate, run, scratch, terrace } from "./programs.mjs";
import { program, until } from "./server.mjs";
import {
  SMALL,
  SMALL_FLAGS,
  copied,
  download,
  field,
  link,
  open,
  shownMap,
} from "./viewer_page.mjs";

// From straight above, with north up and the origin in the middle of the view.
const OVERHEAD = { view: "0_0_260_0_0", show: "outlines" };
const PIXELS_PER_METRE = 600 / (2 * 260 * Math.tan(Math.PI / 12));
const spot = (x, z) => [625 + x * PIXELS_PER_METRE, 300 + z * PIXELS_PER_METRE];

const button = (page, name) => page.getByRole("button", { name, exact: true });
const control = (page, path) => page.locator(`[id="${path}"]`);
const saved = async (page) => JSON.parse(await download(page, "Recipe"));

// Ground that is higher or lower than the point looked at is a little off.
function assertNear(found, expected) {
  const flat = (value) =>
    typeof value === "object" ? Object.values(value).flatMap(flat) : [value];
  const [a, b] = [flat(found), flat(expected)];
  const near = a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) < 2.5);
  assert.ok(near, `${JSON.stringify(found)} should be near ${JSON.stringify(expected)}`);
}

async function drag(page, from, ...stops) {
  await page.mouse.move(...from);
  await page.mouse.down();
  for (const stop of stops) {
    await page.mouse.move(...stop);
    await settled(page);
  }
  await page.mouse.up();
}

async function handle(page, role, index = 0) {
  await settled(page);
  return page.evaluate(`new Promise(requestAnimationFrame).then(() => {
    const box = [...document.querySelectorAll("#outlines .${role}")].reverse()[${index}].getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2];
  })`);
}

// Checks that the saved recipe gives the CLI the map on show, and returns the CLI's summary.
async function assertSavedMapMatches(t, page) {
  const id = await shownMap(page);
  assert.deepEqual(await page.locator(".error:visible").allTextContents(), []);
  const recipe = scratch(t)("saved.json", await download(page, "Recipe"));
  const map = await generate("--seed=1", "--recipe", recipe);
  assert.equal(id, map.map_id);
  assert.match(
    (await page.locator("#status").textContent()).replaceAll(",", ""),
    new RegExp(` ${map.triangles} triangles · ${map.placements} objects`),
  );
  assert.deepEqual(await page.locator("#warnings li").allTextContents(), map.warnings);
  return map;
}

async function runCommand(page, folder) {
  const command = `${await copied(page, "Command")} --json`;
  const env = { PATH: `${program("")}:${process.env.PATH}` };
  const { stdout, stderr } = await run("sh", ["-c", command], { cwd: folder, env });
  assert.equal(stderr.replace(/^warning: .*\n/gm, ""), "");
  return JSON.parse(stdout).map_id;
}

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(`{
    const bytes = Uint8Array.from(atob("${Buffer.from(bytes).toString("base64")}"), (c) => c.charCodeAt(0));
    const transfer = new DataTransfer();
    transfer.items.add(new File([bytes], ${JSON.stringify(name)}));
    transfer;
  }`);
  await page.dispatchEvent("#view", "drop", { dataTransfer });
}

test("what is drawn is in the saved recipe, which gives the CLI the same map", async (t) => {
  const page = await open(t, link(OVERHEAD));
  const plain = await assertSavedMapMatches(t, page);

  await button(page, "Pad").click();
  await drag(page, spot(-15, -10), spot(-5, -10));
  await button(page, "Road").click();
  for (const at of [spot(-25, 20), spot(0, 25), spot(5, 0)]) await page.mouse.click(...at);
  await page.keyboard.press("Backspace");
  await page.mouse.dblclick(...spot(25, 20));
  await button(page, "Lake").click();
  await page.getByLabel("Outline to draw").selectOption("polygon");
  for (const at of [spot(10, -20), spot(30, -20), spot(20, 0), spot(10, -20)]) {
    await page.mouse.click(...at);
  }
  // This low on the island, a lake with no level would be sea.
  await control(page, "shapes.2.level").selectOption("2");
  await button(page, "Hill").click();
  await page.keyboard.press("Escape");
  await page.mouse.click(...spot(0, -40));
  await button(page, "Object").click();
  await page.mouse.click(...spot(-15, -10));

  const map = await assertSavedMapMatches(t, page);
  assert.notEqual(map.content_hash, plain.content_hash);
  const [{ disc, ...pad }, { path, ...road }, { polygon, ...lake }, ...rest] = (await saved(page))
    .shapes;
  assert.deepEqual(
    [pad, road, lake],
    [{ surface: "pad" }, { surface: "road" }, { level: 2, water: true }],
  );
  assertNear(disc, [-15, -10, 10]);
  assertNear(path.points, [-25, 20, 0, 25, 25, 20]);
  assertNear(polygon, [10, -20, 30, -20, 20, 0]);
  assert.deepEqual(
    rest.map(({ object }) => object),
    [{ type: "oak" }],
  );
  const outlines = await page.locator("#outlines .others").getAttribute("d");
  assert.equal(outlines.match(/M/g).length, 3);

  for (const [at, surface] of [
    [spot(-19, -10), "pad"],
    [spot(0, 25), "road"],
    [spot(20, -14), "lake"],
  ]) {
    await page.mouse.move(...at);
    assert.match(await page.locator("#probe").textContent(), new RegExp(` · ${surface} · level`));
  }
  assert.equal(await runCommand(page, scratch(t)()), map.map_id);
  assert.equal(await shownMap(await open(t, await copied(page, "Link"))), map.map_id);
});

test("shapes, points and radii move, shapes go, and each is one step to undo", async (t) => {
  const corners = [
    { x: 10, z: 0 },
    { x: 35, z: 0 },
    { x: 35, z: 25 },
    { x: 10, z: 25 },
  ];
  const shapes = [
    { disc: { x: -20, z: 0, radius: 10 }, raise: 1 },
    { polygon: { points: corners }, clear_objects: true },
  ];
  const page = await open(t, link({ ...OVERHEAD, recipe: { ...SMALL, shapes } }));
  const maps = [await shownMap(page)];
  const step = async (action) => {
    await action();
    const id = await shownMap(page);
    assert.notEqual(id, maps.at(-1));
    maps.push(id);
  };

  await page.mouse.click(...spot(-24, 4));
  await step(() => drag(page, spot(-24, 4), spot(-24, -4), spot(-19, -11)));
  assertNear(Number(await control(page, "shapes.0.disc.z").inputValue()), -15);
  await step(async () => drag(page, await handle(page, "radius"), spot(0, -15)));
  await page.mouse.click(...spot(20, 12));
  await step(async () => drag(page, await handle(page, "point", 2), spot(40, 35)));
  await step(async () => drag(page, await handle(page, "middle"), spot(22, -10)));
  await page.keyboard.down("Shift");
  await step(async () => page.mouse.click(...(await handle(page, "point", 4))));
  await page.keyboard.up("Shift");
  const [{ disc }, { polygon }] = (await saved(page)).shapes;
  assertNear(disc, [-15, -15, 15]);
  assertNear(polygon, [10, 0, 22, -10, 35, 0, 40, 35]);
  await step(() => page.keyboard.press("Delete"));
  assert.equal((await saved(page)).shapes.length, 1);
  assert.match(await copied(page, "Link"), /view=0_0_260_/, "the camera stays");

  for (const earlier of maps.reverse().slice(1)) {
    await page.keyboard.press("Control+z");
    assert.equal(await shownMap(page), earlier);
  }
  assert.ok(await button(page, "Undo").isDisabled());
});

test("a click finds its shape even before the map's first frame", async (t) => {
  const shapes = [{ disc: { x: -20, z: 0, radius: 10 }, raise: 1 }];
  const page = await open(t, link({ ...OVERHEAD, recipe: { ...SMALL, shapes } }));
  // One frame is drawn of the empty stage, and none after it.
  await page.addInitScript(`window.requestAnimationFrame = (draw) => {
    window.requestAnimationFrame = () => 0;
    queueMicrotask(draw);
  }`);
  await page.reload();
  await settled(page);
  await page.mouse.click(...spot(-24, 4));
  assert.equal(await control(page, "shapes.0.disc.z").count(), 1);
});

test("the form sets and unsets the fields of one shape among a thousand", async (t) => {
  const shapes = Array.from({ length: 1000 }, (_, i) => ({
    disc: { x: (i % 40) * 2 - 40, z: Math.floor(i / 40) * 2 - 25, radius: 0.5 },
    clear_objects: true,
  }));
  const page = await open(t, link({ show: "outlines" }));
  const plain = await shownMap(page);
  await drop(page, "many.json", JSON.stringify({ ...SMALL, shapes }));
  await until("the file to open", async () => (await shownMap(page)) !== plain);
  await field(page, "Shapes").locator("summary").click();
  await control(page, "shapes").selectOption("700");
  assert.ok((await field(page, "Shapes").locator("input").count()) < 30);
  const at = (path) => control(page, `shapes.700.${path}`);
  const edited = async () => (await saved(page)).shapes[700];

  await at("raise").fill("1");
  await at("level").selectOption("2");
  await at("surface").selectOption("pad");
  await at("clear_objects").uncheck();
  await at("object").check();
  await at("object.type").fill("castle");
  await at("outline").selectOption("polygon");
  await at("polygon.points").fill("0, 0\n9, 9\n9, 0\n0, 9");
  assert.match(await field(page, "shapes").getByRole("alert").textContent(), /shapes\.700/);
  await at("polygon.points").fill("0, 0\n9, 0\n9 9");
  const polygon = {
    points: [
      { x: 0, z: 0 },
      { x: 9, z: 0 },
      { x: 9, z: 9 },
    ],
  };
  assert.deepEqual(await edited(), {
    polygon,
    level: 2,
    surface: "pad",
    object: { type: "castle" },
  });
  assert.equal(await at("raise").inputValue(), "0");

  await at("level").selectOption("");
  await at("surface").selectOption("");
  await at("object").uncheck();
  await page.locator("#warnings").getByText("shapes.700 does nothing").waitFor();
  await at("water").check();
  assert.deepEqual(await edited(), { polygon, water: true });
  await assertSavedMapMatches(t, page);
});

test("a dropped picture gives the CLI's map, and sharing says what it needs", async (t) => {
  const file = scratch(t);
  const png = await encode(file("heights", hill(600, 600)), "600x600", file("my <b>hill.png"));
  const cli = async (...flags) =>
    (await generate("--seed=1", ...SMALL_FLAGS, "--height-image", png, ...flags)).map_id;
  const page = await open(t, link({ show: "" }));
  const plain = await shownMap(page);

  await drop(page, "photo.png", [0xff, 0xd8, 0xff, 0xe0]);
  assert.match(await field(page, "height_image").getByRole("alert").textContent(), /is a JPEG/);
  await drop(page, "my <b>hill.png", fs.readFileSync(png));
  await page.getByText("my <b>hill.png is scaled down from 600 by 600").waitFor();
  assert.equal(await shownMap(page), await cli());
  await control(page, "height_image.mode").selectOption("blend");
  await control(page, "height_image.weight").fill("0.75");
  const blend = ["--set=height_image.mode=blend", "--set=height_image.weight=0.75"];
  const { map_id: id } = await assertSavedMapMatches(t, page);
  assert.equal(id, await cli(...blend));

  await page.evaluate("navigator.clipboard.writeText('as it was')");
  assert.equal(await copied(page, "Link"), "as it was");
  await page.getByText("No link was copied: the height image").waitFor();
  file("island-1.recipe.json", await download(page, "Recipe"));
  assert.equal(await runCommand(page, file()), id);
  await until("the address to follow", () => page.url().includes("omitted=height_image"));
  const other = await open(t, page.url());
  assert.equal(await shownMap(other), plain);
  assert.match(
    await other.locator("#warnings").textContent(),
    /no room for the map's height image/,
  );
  await other.close();
  await page.reload();
  assert.equal(await shownMap(page), id);

  await button(page, "Remove").click();
  assert.equal(await shownMap(page), plain);
  await button(page, "Undo").click();
  assert.equal(await shownMap(page), id);
});

test("a raw file that is not square asks for its size, and a small one fits a link", async (t) => {
  const file = scratch(t);
  const raw = file("wide.r16", hill(24, 12));
  const page = await open(t, link({ show: "" }));
  await settled(page);
  await page.locator("#picture").setInputFiles(raw);
  await page.getByLabel("Raw size").fill("24x12");
  await page.keyboard.press("Enter");
  await page.getByText("24 by 12 samples").waitFor();
  const flags = [...SMALL_FLAGS, "--height-image", raw, "--height-image-size=24x12"];
  assert.equal(String(await download(page, "Recipe")), (await terrace("recipe", ...flags)).stdout);
  const id = await shownMap(page);
  assert.equal(await runCommand(page, file()), id);
  assert.equal(await shownMap(await open(t, await copied(page, "Link"))), id);
});
