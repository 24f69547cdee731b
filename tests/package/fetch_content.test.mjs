import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { scratch } from "../e2e/programs.mjs";
import { root } from "../e2e/server.mjs";
import {
  buildGame, checkGameServer, checkLocalMap, checkLocalMesh, output, without,
} from "./package.mjs";

// A repository of the sources as they are now, committed or not.
async function snapshot(folder) {
  for (const name of ["CMakeLists.txt", ".cmake", "proto", "core", "client", "server"]) {
    const filter = (file) => path.basename(file) !== "node_modules";
    fs.cpSync(path.join(root, name), path.join(folder, name), { recursive: true, filter });
  }
  // FetchContent is told to build there, and expects the folder to exist.
  fs.mkdirSync(path.join(folder, "build"));
  fs.writeFileSync(path.join(folder, "build/.keep"), "");
  const identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
  const git = (...args) => output("git", "-C", folder, ...identity, ...args);
  await git("init", "--initial-branch=main");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot");
  return pathToFileURL(folder);
}

// The options that make a game take Terrace by a git URL.
async function fetchOptions(t) {
  const at = scratch(t);
  const url = await snapshot(at("origin"));

  // With the paths and flags of the main build, ccache spares compiling Terrace a second time.
  const [source, binary] = [at("terrace"), at("terrace/build")];
  const launcher = `env -C "${binary}" "CCACHE_BASEDIR=${source}" ccache`;
  const setUp = at("ccache.cmake", `set(CMAKE_CXX_COMPILER_LAUNCHER ${launcher})\n`);
  return [
    `-DTERRACE_SOURCE=GIT_REPOSITORY;${url};GIT_TAG;main;SOURCE_DIR;${source};BINARY_DIR;${binary}`,
    `-DCMAKE_PROJECT_terrace_INCLUDE=${setUp}`,
    "-DCMAKE_BUILD_TYPE=Release",
    "-DTERRACE_WERROR=ON",
    "-DTERRACE_VIEWER=OFF",
  ];
}

test("a game takes Terrace with FetchContent", async (t) => {
  const built = await buildGame(t, await fetchOptions(t), ["local_map", "game_server"]);
  await checkLocalMap(built);
  await checkGameServer(t, built);
});

test("the client library builds without the server and its libraries", async (t) => {
  const options = [...(await fetchOptions(t)), "-DTERRACE_PROGRAMS=OFF"];
  const built = await buildGame(t, [...options, ...without("CLI11", "spdlog")], ["game_server"]);
  await checkGameServer(t, built);
});

test("maps, meshes and exports build without the service", async (t) => {
  const options = [...(await fetchOptions(t)), "-DTERRACE_SERVICE=OFF"];
  const built = await buildGame(t, options, ["local_map", "local_mesh"]);
  await checkLocalMap(built);
  await checkLocalMesh(built);
  assert.doesNotMatch(fs.readFileSync(built("build.ninja"), "utf8"), /-lgrpc|libgrpc/);
});
