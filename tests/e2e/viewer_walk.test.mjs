// Walking in the viewer, and its camera and layout where they are hard pressed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { settled } from "./browser.mjs";
import { until } from "./server.mjs";
import { SMALL, field, link, open } from "./viewer_page.mjs";

const box = (x0, x1) => ({ points: [[x0, -25], [x1, -25], [x1, 25], [x0, 25]].map(([x, z]) => ({ x, z })) });
// A plain with a raised pad, a road up to it, and a rock.
const COURSE = {
  ...SMALL,
  height_curve: [{ input: 0, output: 0.45 }, { input: 1, output: 0.45 }],
  falloff: { shape: "none" },
  object_density: 0,
  ramps: { frequency: 0 },
  shapes: [
    { polygon: box(12, 30), level: 4, surface: "pad" },
    { path: { points: [{ x: -30, z: 0 }, { x: 18, z: 0 }], width: 6 }, surface: "road" },
    { disc: { x: 0, z: -18, radius: 1 }, object: { type: "rock", radius: 2 } },
  ],
};

// Drops the character at a point, with the camera looking east.
async function drop(t, x, z) {
  const page = await open(t, link({ recipe: COURSE, view: `${x}_${z}_60_-1.5708_0.9` }));
  await page.setViewportSize({ width: 560, height: 400 });
  await settled(page);
  await page.keyboard.press("g");
  const readout = page.locator("#probe");
  await readout.getByText("level").waitFor();
  page.where = async () => {
    const text = await readout.textContent();
    const [east, y, south, level] = text.match(/-?[\d.]+/g).map(Number);
    return { x: east, y, z: south, level, ramp: text.includes("ramp") };
  };
  return page;
}

test("the character climbs a ramp, and G gives the camera back", async (t) => {
  const page = await drop(t, -26, 0);
  assert.deepEqual(await page.where(), { ...(await page.where()), x: -26, z: 0, level: 3 });
  await page.keyboard.down("w");
  await until("the ramp", async () => (await page.where()).ramp);
  await until("its top", async () => (await page.where()).level === 4);
  await page.keyboard.up("w");
  await page.keyboard.press("g");
  await until("the overview", () => /view=[\d.-]+_[\d.-]+_60_-1.57_0.9$/.test(page.url()));
});

test("a wall stops the character, and it goes round a rock", async (t) => {
  const page = await drop(t, -5, -18.8);
  await page.keyboard.down("w");
  const trail = [];
  const frame = () => page.evaluate("new Promise(requestAnimationFrame)");
  // It would be 3 m inside the pad by the end, at the rate at which it crosses the plain.
  await until("the wall", async () => {
    await frame();
    trail.push(await page.where());
    const [near, far] = [3, 7].map((east) => trail.findIndex(({ x }) => x > east));
    return far > 0 && trail.length > far + 2 * (far - near + 1);
  });
  assert.ok(trail.every(({ level, x, z }) => level === 3 && x < 12 && Math.hypot(x, z + 18) > 2.3), JSON.stringify(trail));
  assert.ok(trail.some(({ x, z }) => x < 4 && z < -20), "it left its line to pass the rock");
});

test("a low, close camera stays above the ground", async (t) => {
  const page = await open(t, link({ seed: "7", preset: "arena", recipe: {}, view: "0_0_8_0.79_1.4", show: "" }));
  await settled(page);
  const canvas = page.locator("main > canvas");
  const { width, height } = await canvas.boundingBox();
  // From below, the ground has no faces to hit.
  await canvas.hover({ position: { x: width / 2, y: height / 2 + 20 } });
  const [x, , z] = (await page.locator("#probe").textContent()).match(/-?[\d.]+/g).map(Number);
  assert.ok(Math.hypot(x, z) < 5);
});

test("on a phone the fairness table leaves the map in sight", async (t) => {
  const page = await open(t, link({ seed: "7", preset: "arena", recipe: {}, show: "spawns.fairness" }));
  await page.setViewportSize({ width: 390, height: 844 });
  await settled(page);
  const [map, tools, table] = await Promise.all(["main", "#tools", "#fairness"].map((name) => page.locator(name).boundingBox()));
  const [top, middle] = [tools.y + tools.height, map.y + map.height / 2];
  assert.ok(table.height > 50 && table.y - middle > 130 && middle - top > 130, JSON.stringify([map, tools, table]));
});

test("a fraction in a whole number's box is refused beside it, in the form's own terms", async (t) => {
  const page = await open(t, link({}));
  await settled(page);
  await field(page, "noise.octaves").locator("[type=number]").fill("2.5");
  assert.match(await field(page, "noise.octaves").locator(".error").textContent(), /^noise\.octaves is "2\.5"; it must be a whole number/);
});
