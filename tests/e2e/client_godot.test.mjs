// The add-on, in real Godot 4.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { PNG } from "pngjs";
import { launchBrowser } from "./browser.mjs";
import { playGodot, scripted } from "./clients/godot.mjs";
import { passSharedTest } from "./clients/shared.mjs";
import { root } from "./server.mjs";
import { generate, rect, serve, unary } from "./stock_client.mjs";

const browser = await launchBrowser();
after(() => browser.close());

test("the add-on passes the shared test", (t) =>
  passSharedTest(t, { clockwise: true }, async (task) => {
    const page = await playGodot(t, browser, scripted("driver.gd", task));
    return page.told("reports");
  }));

test("a character walks up a ramp and over a chunk border, and the ground has its colours", async (t) => {
  const server = await serve(t, ["--web=127.0.0.1:0", "--allow-origin=*"]);
  const box = (x0, x1) => ({ points: [[x0, -30], [x1, -30], [x1, 30], [x0, 30]].map(([x, z]) => ({ x, z })) });
  const recipe = {
    height_curve: [{ input: 0, output: 0.45 }, { input: 1, output: 0.45 }],
    falloff: { shape: "none" },
    object_density: 0,
    ramps: { frequency: 0 },
    shapes: [
      { polygon: box(70, 100), level: 3, surface: "SURFACE_PAD", color: "#3070D0" },
      { polygon: box(134, 170), level: 4, surface: "SURFACE_PAD", color: "#C04020" },
      { path: { points: [{ x: 92, z: 0 }, { x: 140, z: 0 }], width: 6 }, surface: "SURFACE_ROAD" },
      { disc: { x: 10, z: 12, radius: 1 }, object: { type: "statue" } },
      { disc: { x: 108, z: -20, radius: 1 }, object: { type: "rock", radius: 3, scale: 1 } },
    ],
  };
  const view = [116, 0, 60];
  const walks = { road: [96, 0, 440], wall: [120, 20, 180], rock: [102, -20, 40] };
  const page = await playGodot(t, browser, scripted("walk.gd", { server: server.web, recipe, walks, view }));
  const { road, wall, rock, lifted, statues, loaded, foreign } = await page.told("walked");
  const heightAt = async (at) => (await unary(server.client, "QuerySurface", { seed: "1", recipe, positions: [at] })).samples[0].height;
  for (const at of [road.from, road.to, wall.to, rock.to]) {
    assert.ok(at.on_floor && Math.abs(at.y - (await heightAt(at))) < 0.2, JSON.stringify(at));
  }
  assert.ok(road.on_ramp && road.to.x > 136 && road.to.y > road.from.y + 2, JSON.stringify(road));
  assert.deepEqual([road.from.origin, road.to.origin], [0, 128]);
  assert.ok(wall.to.x > 124 && wall.to.x < 134 && Math.abs(wall.to.y - wall.from.y) < 0.2, JSON.stringify(wall));
  assert.ok(rock.to.x > 103 && rock.to.x < 105, JSON.stringify(rock));
  assert.ok(lifted.on_floor && lifted.y > rock.to.y + 4, JSON.stringify(lifted));
  assert.deepEqual(statues.map(([x, z, id]) => [Math.round(x), Math.round(z), /^\d+$/.test(id)]), [[10, 12, true]]);
  assert.deepEqual(loaded, { error: "", ids: ["1"] });
  assert.match(foreign.error, /for the map 00/);

  await page.told("drawn");
  const picture = PNG.sync.read(await page.screenshot());
  const { header, chunks } = await generate(server.client, { seed: "1", recipe, chunks: rect(0, -1, 1, 0) });
  const errors = [];
  for (const { coord, positions, indices, faces, colors } of chunks) {
    for (let face = 0; face < faces.length / 2; ++face) {
      const corners = [0, 1, 2].map((k) => 6 * indices.readUInt16LE(6 * face + 2 * k));
      const middle = (at) => (corners.reduce((sum, corner) => sum + positions.readInt16LE(corner + at), 0) * header.unit) / 3;
      const [x, z] = [coord.x * header.chunk_size + middle(0) - view[0], coord.z * header.chunk_size + middle(4) - view[1]];
      if (Math.abs(x) > 38 || Math.abs(z) > 28 || (faces.readUInt16LE(2 * face) & 96) === 32) continue;
      const pixel = 4 * (Math.floor(120 + 4 * z) * picture.width + Math.floor(160 + 4 * x));
      errors.push(Math.max(...[0, 1, 2].map((k) => Math.abs(picture.data[pixel + k] - colors[3 * face + k]))));
    }
  }
  errors.sort((a, b) => a - b);
  // The rock hides some faces, and the renderer rounds dark channels.
  const [median, most] = [0.5, 0.95].map((share) => errors[Math.floor(share * errors.length)]);
  assert.ok(errors.length > 1000 && median <= 1 && most <= 8, `off by ${median} and ${most} of 255`);
  assert.deepEqual(page.faults(), []);
});

test("every variable, parameter and function of the add-on has a type", () => {
  const folder = path.join(root, "client/godot/addons/terrace");
  for (const name of fs.readdirSync(folder)) {
    const code = fs.readFileSync(path.join(folder, name), "utf8").replace(/^\s*#.*/gm, "");
    assert.doesNotMatch(code, /\b(var \w+( =|$)|for \w+ in|func ?\w*\([^()]*\):|func ?\w*\(([^()]*, )?\w+( =|[,)]))/m, name);
  }
});
