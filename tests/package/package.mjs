// Builds the sample game outside the checkout, and runs it against a real server.
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { generate, run, scratch } from "../e2e/programs.mjs";
import { root, startServer } from "../e2e/server.mjs";

// What a command that must succeed prints.
export async function output(command, ...args) {
  const { status, stdout, stderr } = await run(command, args, { timeout: 1_500_000 });
  assert.equal(status, 0, `${command} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

// Options with which CMake finds none of these packages.
export function without(...packages) {
  return packages.map((name) => `-DCMAKE_DISABLE_FIND_PACKAGE_${name}=ON`);
}

// `options` tell CMake where Terrace is. Gives a function from a target's name to its program.
export async function buildGame(t, options, targets) {
  const game = scratch(t);
  fs.cpSync(path.join(root, "tests/package/consumer"), game(), { recursive: true });
  fs.copyFileSync(path.join(root, "client/examples/game_server.cc"), game("game_server.cc"));
  await output("cmake", "-S", game(), "-B", game("build"), "-G", "Ninja", ...options);
  await output("ninja", "-C", game("build"), `-j${os.availableParallelism()}`, ...targets);
  return (name) => game(`build/${name}`);
}

// Each of these programs must make the map that the CLI makes.
const seedAndPreset = ["5", "paper"];
const expectedMap = () => generate("--seed", "5", "--preset", "paper");

export async function checkLocalMesh(built) {
  const triangles = await output(built("local_mesh"), ...seedAndPreset);
  assert.equal(Number(triangles), (await expectedMap()).triangles);
  const libraries = await output("ldd", built("local_mesh"));
  assert.match(libraries, /libprotobuf/);
  assert.doesNotMatch(libraries, /grpc|png|gltf/);
}

export async function checkLocalMap(built) {
  const expected = await expectedMap();
  const printed = await output(built("local_map"), ...seedAndPreset);
  const [id, hash, glbBytes, triangles] = printed.split(" ");
  assert.deepEqual([id, hash], [expected.map_id, expected.content_hash]);
  assert.ok(Number(glbBytes) > expected.triangles);
  assert.equal(Number(triangles), expected.triangles);
}

export async function checkGameServer(t, built) {
  const expected = await expectedMap();
  const server = await startServer();
  t.after(() => server.stop());
  const remote = await output(built("game_server"), server.address, ...seedAndPreset);
  assert.match(remote, new RegExp(`map ${expected.map_id}: ${expected.chunks} bodies`));
}
