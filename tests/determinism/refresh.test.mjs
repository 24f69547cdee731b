// Refreshing golden.txt only adds rows, and the rows of release 1 cannot be edited away.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

const golden = readFileSync(new URL("golden.txt", import.meta.url), "utf8");
const folder = mkdtempSync(join(tmpdir(), "terrace-golden-"));
after(() => rmSync(folder, { recursive: true }));

function run(text, ...flags) {
  const file = join(folder, "golden.txt");
  writeFileSync(file, text);
  const result = spawnSync(process.env.TERRACE_GOLDEN, [...flags, file], { encoding: "utf8" });
  return { ...result, text: readFileSync(file, "utf8") };
}

const pinned = golden.match(/^.* \| paper \| my world \|.*\n/m)[0];
const unpinned = pinned.slice(pinned.indexOf("|"));

test("a row without hashes gets them", () => {
  const { status, text } = run(golden + unpinned, "--refresh");
  assert.equal(status, 0);
  assert.equal(text, golden + pinned);
});

test("a pinned row that differs is refused, and the file is left alone", () => {
  const before = golden + unpinned + pinned.replace("my world", "your world");
  const { status, stderr, text } = run(before, "--refresh");
  assert.equal(status, 1);
  assert.match(stderr, /your world[^]*a pinned row may not change/);
  assert.equal(text, before);
});

test("a released row may be neither dropped nor pinned afresh", () => {
  for (const flags of [[], ["--refresh"]]) {
    for (const replacement of ["", unpinned]) {
      const { status, stderr } = run(golden.replace(pinned, replacement), ...flags);
      assert.equal(status, 1);
      assert.match(stderr, /no longer those of release 1/);
    }
  }
});
