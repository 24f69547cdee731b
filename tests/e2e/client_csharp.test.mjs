// The C# client, on Mono.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { passSharedTest } from "./clients/shared.mjs";
import { run, scratch } from "./programs.mjs";
import { root } from "./server.mjs";

const runtime = path.join(root, "client/csharp/Runtime");
const beside = (name) => path.join(root, "tests/e2e/clients", name);

async function compile(...args) {
  const sources = fs.readdirSync(runtime).filter((name) => name.endsWith(".cs"));
  const flags = ["-warnaserror", "-warn:4", "-r:System.Net.Http"];
  const { status, stderr } = await run("mcs", [...flags, ...args, ...sources], { cwd: runtime });
  assert.equal(status, 0, stderr);
}

test("the C# client passes the shared test", async (t) => {
  const file = scratch(t);
  await compile("-debug", `-out:${file("driver.exe")}`, beside("Driver.cs"));
  await passSharedTest(t, { mirrored: true, clockwise: true }, async (task) => {
    const args = ["--debug", file("driver.exe"), file("task.json", JSON.stringify(task))];
    const { status, stdout, stderr } = await run("mono", args, { env: { PATH: process.env.PATH } });
    assert.equal(status, 0, stderr);
    const reports = JSON.parse(stdout);
    const { vertices, top } = reports[0].oak;
    assert.ok(vertices > 60 && top > 4 && top < 9, "a variant past the third has a model");
    return reports;
  });
});

test("the Unity component compiles against declarations of Unity's API", async (t) => {
  const flags = ["-target:library", "-nowarn:626", `-out:${scratch(t)("unity.dll")}`];
  await compile(...flags, beside("UnityDeclarations.cs"), "Unity/TerraceWorld.cs");
});
