// Height images for tests. ImageMagick encodes them, so no PNG comes from our own code.
import assert from "node:assert/strict";
import { run } from "./programs.mjs";

// Little-endian uint16, row by row.
export function rawHeights(columns, rows, height) {
  const bytes = Buffer.alloc(2 * columns * rows);
  for (let i = 0; i < columns * rows; ++i) {
    bytes.writeUInt16LE(Math.round(height(i % columns, Math.floor(i / columns))), 2 * i);
  }
  return bytes;
}

// A hill in the middle, and black at the edges.
export function hill(columns, rows) {
  const rise = (at, count) => Math.sin((Math.PI * at) / (count - 1));
  return rawHeights(columns, rows, (x, y) => 65535 * rise(x, columns) * rise(y, rows));
}

export async function convert(...args) {
  const { status, stderr } = await run("convert", args);
  assert.equal(status, 0, stderr);
}

// Encodes a raw file. The last of `args` is the file to write, which is returned.
export async function encode(raw, size, ...args) {
  await convert("-size", size, "-depth", "16", "-endian", "LSB", `gray:${raw}`, ...args);
  return args.at(-1).replace(/^\w+:/, "");
}
