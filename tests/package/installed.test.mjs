import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { run, scratch } from "../e2e/programs.mjs";
import { program, root } from "../e2e/server.mjs";
import {
  buildGame, checkGameServer, checkLocalMap, checkLocalMesh, output, without,
} from "./package.mjs";

const build = path.resolve(program(""), "..");

test("a game builds against the installed package, even after it is moved", async (t) => {
  const at = scratch(t);
  await output("cmake", "--install", build, "--prefix", at("first"));
  fs.renameSync(at("first"), at("moved here"));
  const prefix = `-DCMAKE_PREFIX_PATH=${at("moved here")}`;
  const built = await buildGame(t, [prefix], ["local_map", "game_server", "release_1"]);
  await checkLocalMap(built);
  await checkGameServer(t, built);

  await t.test("terrace::maps needs none of the libraries of exports", async (inner) => {
    const options = [prefix, "-DMAPS_ONLY=ON", ...without("PNG", "nlohmann_json")];
    await checkLocalMesh(await buildGame(inner, options, ["local_mesh"]));
  });
});

test("a public header may include only public headers", async (t) => {
  const at = scratch(t);
  for (const name of ["CMakeLists.txt", ".cmake", "proto", "core", "client"]) {
    fs.cpSync(path.join(root, name), at(name), { recursive: true });
  }
  fs.appendFileSync(at("core/chunk.h"), '#include "core/recipe/fields.h"\n');
  const options = ["-S", at(), "-B", at("build"), "-DTERRACE_SERVICE=OFF"];
  const { status, stderr } = await run("cmake", options);
  assert.notEqual(status, 0);
  assert.match(stderr, /core\/chunk.h is public, but includes core\/recipe\/fields.h/);
});

test("the .deb holds working programs and names the libraries that they need", async (t) => {
  const at = scratch(t);
  await output("cpack", "--config", path.join(build, "CPackConfig.cmake"), "-B", at());
  const deb = at(fs.readdirSync(at()).find((name) => name.endsWith(".deb")));
  assert.match(await output("dpkg-deb", "--field", deb, "Depends"), /libgrpc/);

  await output("dpkg-deb", "--extract", deb, at());
  assert.match(await output(at("usr/bin/terrace"), "presets"), /island/);
  for (const file of [
    "bin/terraced",
    "bin/terrace-load",
    "include/terrace/core/terrace.h",
    "include/terrace/client/client.h",
    "share/terrace/recipe.schema.json",
    "share/terrace/proto/terrace/v1/service.proto",
    "share/doc/terrace/client/examples/game_server.cc",
    "share/doc/terrace/client/examples/stream_map.mjs",
    "share/doc/terrace/client/examples/stream_map.py",
  ]) {
    assert.ok(fs.existsSync(at(`usr/${file}`)), file);
  }

  const doc = at("usr/share/doc/terrace");
  await t.test("every link of its manual leads somewhere", () => {
    const pages = fs.readdirSync(doc, { recursive: true }).filter((name) => name.endsWith(".md"));
    const links = pages.flatMap((page) => {
      const text = fs.readFileSync(path.join(doc, page), "utf8").replace(/```[^]*?```/g, "");
      const targets = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)];
      return targets.map(([, target]) => path.join(path.dirname(page), target));
    });
    assert.ok(links.includes("docs/gallery/riverland.png"));
    assert.deepEqual(links.filter((link) => !fs.existsSync(path.join(doc, link))), []);
  });

  await t.test("it has the notices of the libraries inside its programs", () => {
    const notice = (name) => fs.readFileSync(path.join(doc, `third-party/${name}.txt`), "utf8");
    assert.match(notice("libcli11-dev"), /Redistribution and use/);
    assert.match(notice("nlohmann-json3-dev"), /Permission is hereby granted/);
    assert.match(notice("npm-three"), /three\.js authors/);
  });
});
