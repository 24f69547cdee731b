// Far chunks and the collision part, as a stock client, the command line and Rapier meet them.
import RAPIER from "@dimforge/rapier3d-compat";
import validator from "gltf-validator";
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { meshOf, worldOf } from "./colliders.mjs";
import { generate as runGenerate, scratch } from "./programs.mjs";
import { generate, rect, serve, status } from "./stock_client.mjs";

const WORLD = { seed: "3", preset: "endless", chunks: rect(-1, -1, 0, 0) };

test("no body falls through the collision part, at seams or elsewhere", async (t) => {
  const { client } = await serve(t);
  const { header, chunks } = await generate(client, { ...WORLD, parts: { collision: true } });
  const drawn = worldOf(chunks.map((chunk) => meshOf(header, chunk, chunk)));
  t.after(() => drawn.free());
  drawn.step();
  const heightAt = (x, z) =>
    200 - drawn.castRay(new RAPIER.Ray({ x, y: 200, z }, { x: 0, y: -1, z: 0 }), 400, true).timeOfImpact;
  // A third lie along the seam where x is 0.
  const starts = Array.from({ length: 450 }, (_, i) => [
    i % 3 === 0 ? ((i % 7) - 3) / 2 : ((i * 61.803) % 200) - 100,
    ((i * 41.421) % 200) - 100,
  ]);

  const countFallen = (ground) => {
    const world = worldOf(ground.map((chunk) => meshOf(header, chunk, chunk.collision)));
    t.after(() => world.free());
    const bodies = starts.map(([x, z], i) => {
      const body = world.createRigidBody(
        RAPIER.RigidBodyDesc.dynamic().setTranslation(x, heightAt(x, z) + 5, z).setCcdEnabled(true),
      );
      const shape = i % 2 ? RAPIER.ColliderDesc.ball(0.25) : RAPIER.ColliderDesc.capsule(0.5, 0.3);
      // Bodies meet the ground, but not each other.
      world.createCollider(shape.setCollisionGroups(0x00020001), body);
      return body;
    });
    for (let step = 0; step < 150; ++step) world.step();
    return bodies
      .map((body) => body.translation())
      .filter(({ x, y, z }) => y < heightAt(x, z) - 0.3).length;
  };
  assert.equal(countFallen(chunks), 0);
  assert.ok(countFallen(chunks.slice(1)) > 50);
});

test("a server, its HTTP route and the command line give the same far chunks", async (t) => {
  const server = await serve(t, ["--viewer"]);
  const ordinary = await generate(server.client, WORLD);
  const far = await generate(server.client, { ...WORLD, lod: 4 });
  assert.deepEqual(far.chunks.map((chunk) => chunk.lod), [4, 4, 4, 4]);
  assert.notEqual(far.summary.content_hash, ordinary.summary.content_hash);

  const file = scratch(t)("far.glb");
  const flags = ["--seed=3", "--preset=endless", "--chunks=-1,-1:0,0", "--lod=4"];
  const here = await runGenerate(...flags, "--out", file);
  assert.equal(BigInt(`0x${here.content_hash}`), BigInt(far.summary.content_hash));
  assert.equal((await runGenerate(...flags, "--server", server.address)).content_hash, here.content_hash);
  const bytes = fs.readFileSync(file);
  assert.equal((await validator.validateBytes(new Uint8Array(bytes))).issues.numErrors, 0);
  const route = await fetch(`${server.http}/v1/map.glb?seed=3&preset=endless&chunks=-1,-1:0,0&lod=4`);
  assert.ok(bytes.equals(Buffer.from(await route.arrayBuffer())));
});

test("a lod that is too great, or has parts that it cannot, is refused", async (t) => {
  const { client } = await serve(t);
  for (const [fields, details] of [
    [{ lod: 9 }, /lod is 9; it must be 0 to 8/],
    [{ lod: 2 ** 32 - 1 }, /lod is 4294967295/],
    [{ lod: 1, parts: { collision: true } }, /no navigation or collision/],
  ]) {
    await assert.rejects(generate(client, { ...WORLD, ...fields }), { code: status.INVALID_ARGUMENT, details });
  }
});
