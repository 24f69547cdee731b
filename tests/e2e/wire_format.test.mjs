// Holds the wire to its promises. Chunks are read by the text of docs/api.md alone, with codecs and
// hashes that are not our build's.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import loader from "@grpc/proto-loader";
import { createXXHash3 } from "hash-wasm";
import { MeshoptDecoder } from "meshoptimizer/decoder";
import { root } from "./server.mjs";
import { generate, rect, serve } from "./stock_client.mjs";

const ARRAYS = ["positions", "indices", "faces", "colors", "navigation"];
const xxh3 = await createXXHash3();
await MeshoptDecoder.ready;

// Returns the chunk as the plain encoding would have sent it.
function expand(chunk) {
  const { compact, vertex_count: vertices, triangle_count: faces } = chunk;
  // The records of a vertex buffer.
  const records = (bytes, count, size) => {
    if (bytes.length === 0) return [];
    const all = Buffer.alloc(count * size);
    MeshoptDecoder.decodeVertexBuffer(all, count, size, bytes);
    return Array.from({ length: count }, (_, i) => all.subarray(i * size, (i + 1) * size));
  };
  const heads = (list, size) => Buffer.concat(list.map((record) => record.subarray(0, size)));
  const styles = records(compact.styles, faces, 4).map((record) => record.readUint32LE());
  const lookUp = (table, size) =>
    Buffer.concat(styles.map((style) => table.subarray(style * size, (style + 1) * size)));

  const turned = new Uint16Array(compact.indices.length > 0 ? 3 * faces : 0);
  if (turned.length > 0) {
    MeshoptDecoder.decodeIndexBuffer(new Uint8Array(turned.buffer), 3 * faces, 2, compact.indices);
  }
  const indices = turned.map((_, i) => {
    const face = Math.floor(i / 3);
    const first = (compact.first_corners[face >> 2] >> (2 * (face % 4))) & 3;
    return turned[3 * face + ((first + i) % 3)];
  });
  return {
    ...chunk,
    collision: chunk.collision && expand(chunk.collision),
    positions: heads(records(compact.positions, vertices, 8), 6),
    indices: Buffer.from(indices.buffer),
    faces: lookUp(compact.style_faces, 2),
    colors: lookUp(compact.style_colors, 3),
    navigation: heads(records(compact.navigation, faces, 4), 2),
  };
}

function placementBytes(placements) {
  const records = (placements?.ids ?? []).map((id, i) => {
    const { types, positions, yaws, scales, radii } = placements;
    const record = Buffer.alloc(36);
    record.writeBigUint64LE(BigInt(id));
    record.writeUint32LE(types[i], 8);
    const numbers = [...positions.slice(3 * i, 3 * i + 3), yaws[i], scales[i], radii[i]];
    numbers.forEach((number, k) => record.writeFloatLE(number, 12 + 4 * k));
    return record;
  });
  return Buffer.concat(records);
}

function contentHash(chunk) {
  const hash = (bytes) => BigInt(`0x${xxh3.init().update(bytes).digest()}`);
  const { positions, indices, faces, colors, placements, navigation } = chunk;
  const { lod, collision } = chunk;
  const light = ["positions", "indices", "faces"].map((name) => collision?.[name] ?? "");
  const words = BigUint64Array.from([
    ...[chunk.coord.x, chunk.coord.z, chunk.point_count].map(BigInt),
    ...[positions, indices, faces, colors, placementBytes(placements), navigation].map(hash),
    ...(lod > 0 || collision ? [BigInt(lod), ...light.map(hash)] : []),
  ]);
  return hash(new Uint8Array(words.buffer));
}

test("both encodings give the same arrays and the documented hashes", async (t) => {
  const { client } = await serve(t);
  const choices = [{}, { navigation: true }, { geometry: false }, { colors: false }, { collision: true }];
  for (const fields of [...choices.map((parts) => ({ parts })), { lod: 2 }]) {
    const request = { seed: "9", preset: "paper", chunks: rect(-1, -1, 0, 0), ...fields };
    const plain = await generate(client, request);
    const compact = await generate(client, { ...request, encoding: "ENCODING_COMPACT" });
    assert.equal(plain.summary.placements > 0, !fields.lod);

    let sum = 0n;
    for (const [i, chunk] of compact.chunks.map(expand).entries()) {
      for (const name of ARRAYS) assert.ok(chunk[name].equals(plain.chunks[i][name]), name);
      assert.equal(`${contentHash(chunk)}`, chunk.content_hash);
      sum = BigInt.asUintN(64, sum + contentHash(chunk));
    }
    assert.equal(`${sum}`, plain.summary.content_hash);
    assert.equal(`${sum}`, compact.summary.content_hash);
  }
});

// One line for each call, field and enum value.
function declarations() {
  const definitions = loader.loadSync("terrace/v1/service.proto", {
    includeDirs: [path.join(root, "proto")],
    keepCase: true,
  });
  const field = ({ name, number, label, type, typeName }) =>
    `${name}=${number}:${typeName || type.slice(5).toLowerCase()}` +
    (label === "LABEL_REPEATED" ? "[]" : "");
  const side = (stream, { type }) => (stream ? "stream:" : "") + type.name;
  const call = ([name, rpc]) =>
    `${name}=${side(rpc.requestStream, rpc.requestType)}>` +
    side(rpc.responseStream, rpc.responseType);
  return Object.entries(definitions)
    .filter(([name]) => name.startsWith("terrace.v1."))
    .flatMap(([name, definition]) => {
      const members =
        definition.type?.field?.map(field) ??
        definition.type?.value?.map((value) => `${value.name}=${value.number}`) ??
        Object.entries(definition).map(call);
      return members.map((member) => `${name.slice("terrace.v1.".length)}.${member}`);
    });
}

test("the API keeps every declaration that was ever released", () => {
  const file = path.join(root, "tests/determinism/wire.txt");
  const pinned = fs.readFileSync(file, "utf8").match(/^[^#\n].*/gm);
  const current = declarations();
  const missing = (lines, from) => lines.filter((line) => !from.includes(line)).join("\n");
  assert.equal(missing(pinned, current), "", `changed or gone:\n${missing(pinned, current)}`);
  assert.equal(missing(current, pinned), "", `add to ${file}:\n${missing(current, pinned)}`);
});
