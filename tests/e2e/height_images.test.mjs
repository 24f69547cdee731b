// Height images as editors save them, through the command line and the HTTP route.
import assert from "node:assert/strict";
import fs from "node:fs";
import net from "node:net";
import { after, test } from "node:test";
import zlib from "node:zlib";
import { convert, encode, hill, rawHeights } from "./pictures.mjs";
import { assertFails, generate, load, run, scratch, terrace } from "./programs.mjs";
import { program, startServer, until } from "./server.mjs";

const server = await startServer(["--viewer"]);
after(() => server.stop());

const post = (query, body) =>
  fetch(`${server.http}/v1/height-image?${new URLSearchParams(query)}`, { method: "POST", body });

// Reads a file both ways, which must agree.
async function read(name, size) {
  const flags = ["--height-image", name, ...(size ? ["--height-image-size", size] : [])];
  const { status, stdout, stderr } = await terrace("recipe", ...flags);
  assert.equal(status, 0, stderr);
  const { columns, rows, samples } = JSON.parse(stdout).height_image;
  const answer = await (await post({ name, ...(size && { size }) }, fs.readFileSync(name))).json();
  assert.deepEqual(answer.height_image, { columns, rows, samples });
  assert.equal(answer.notices.map((notice) => `note: ${notice}\n`).join(""), stderr);
  return { size: `${columns}x${rows}`, samples: Buffer.from(samples, "base64"), stderr };
}

const values = ({ samples }) => [...new Uint16Array(new Uint8Array(samples).buffer)];

function pngChunk(type, data) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  // The trailer of a gzip stream starts with the same CRC-32.
  const packed = zlib.gzipSync(chunk.subarray(4, -4));
  chunk.writeUInt32BE(packed.readUInt32LE(packed.length - 8), chunk.length - 4);
  return chunk;
}

// A PNG of 8 bits that no encoder would write. `chunks` lie between IHDR and IEND.
function craftPng(columns, rows, colorType, ...chunks) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, colorType, 0, 0, 0]);
  header.writeUInt32BE(columns, 0);
  header.writeUInt32BE(rows, 4);
  const all = [["IHDR", header], ...chunks, ["IEND", Buffer.alloc(0)]];
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    ...all.map(([type, data]) => pngChunk(type, data)),
  ]);
}

const deflate = (...bytes) => zlib.deflateSync(Buffer.from(bytes));

test("equal values give equal samples, in every kind of PNG", async (t) => {
  const file = scratch(t);
  const DEPTHS = { 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] };
  for (const [type, depths] of Object.entries(DEPTHS)) {
    for (const depth of depths) {
      const most = 2 ** depth - 1;
      const raw = rawHeights(37, 21, (x, y) => (((x * 7 + y * y * 131) & most) * 65535) / most);
      for (const interlace of ["none", "PNG"]) {
        const options = [
          `png:color-type=${type}`,
          `png:bit-depth=${depth}`,
          "png:exclude-chunk=bKGD",
        ];
        const name = await encode(
          file("heights", raw),
          "37x21",
          ...options.flatMap((option) => ["-define", option]),
          ...["-interlace", interlace, `png:${file('höhe "1".dat')}`],
        );
        const kind = [depth, Number(type), 0, 0, Number(interlace === "PNG")];
        assert.deepEqual([...fs.readFileSync(name).subarray(24, 29)], kind);
        assert.deepEqual(await read(name), { size: "37x21", samples: raw, stderr: "" }, `${kind}`);
      }
    }
  }
});

test("gamma changes nothing, nor does interlacing in a picture with empty passes", async (t) => {
  const file = scratch(t);
  for (const [columns, rows] of [
    [1, 1],
    [1, 5],
    [3, 1],
    [4, 4],
  ]) {
    const raw = rawHeights(columns, rows, (x, y) => 20_001 + 999 * x + 77 * y);
    const options = ["-define", "png:exclude-chunk=gAMA", "-interlace", "PNG"];
    const name = await encode(
      file("heights", raw),
      `${columns}x${rows}`,
      ...options,
      file("a.png"),
    );
    // ImageMagick 7 writes no gamma, so a chunk that says 0.3 is put in after the header.
    const png = fs.readFileSync(name);
    const gamma = Buffer.from("0000000467414d4100007530ffb4dd52", "hex");
    assert.equal(png.toString("latin1", 12, 16), "IHDR");
    fs.writeFileSync(name, Buffer.concat([png.subarray(0, 33), gamma, png.subarray(33)]));
    assert.deepEqual((await read(name)).samples, raw);
  }
});

test("colour counts by its luma and transparency as black, with notices", async (t) => {
  const file = scratch(t);
  const row = (...colors) => [...colors.map((color) => `xc:${color}`), "+append"];
  await convert(...row("#f00", "#0f0", "#00f"), `png24:${file("colours.png")}`);
  const colours = await read(file("colours.png"));
  values(colours).forEach((value, i) =>
    assert.ok(Math.abs(value / 65535 - [0.2126, 0.7152, 0.0722][i]) < 1e-4),
  );
  assert.match(colours.stderr, /^note: .*colours.png has colours; [^\n]*\n$/);

  await convert(...row("#ffffffff", "#ffffff33", "#ff000000"), `png32:${file("alpha.png")}`);
  const alpha = await read(file("alpha.png"));
  assert.deepEqual(values(alpha), [65535, 0x3333, 0]);
  assert.match(alpha.stderr, /^note: .*alpha.png has transparency[^\n]*\n$/);
  for (const format of ["png8", "png24"]) {
    await convert(...row("#ffffffff", "#80808000"), `${format}:${file("keyed.png")}`);
    assert.ok(fs.readFileSync(file("keyed.png")).includes("tRNS"));
    assert.deepEqual(values(await read(file("keyed.png"))), [65535, 0]);
  }
});

test("a large file is scaled down alike in each format, and a pipe will do", async (t) => {
  const file = scratch(t);
  const raw = file("big.r16", hill(1025, 513));
  const expected = await read(raw, "1025x513");
  assert.match(expected.stderr, /big.r16 is scaled down from 1025 by 513 to 547 by 274/);
  for (const interlace of ["none", "PNG"]) {
    const name = await encode(raw, "1025x513", "-interlace", interlace, file("big.png"));
    assert.ok((await read(name)).samples.equals(expected.samples));
  }
  const script = 'cat "$1" | "$0" recipe --height-image /dev/stdin';
  const { stdout } = await run("sh", ["-c", script, program("terrace"), file("big.png")]);
  assert.equal(JSON.parse(stdout).height_image.samples, expected.samples.toString("base64"));
  assert.equal((await read(file("square.R16", hill(65, 65)))).size, "65x65");
});

test("a bad file is refused with the cause", async (t) => {
  const file = scratch(t);
  const raw = file("heights", hill(64, 64));
  const as = async (format) =>
    fs.readFileSync(await encode(raw, "64x64", `${format}:${file("x")}`));
  const png = await as("png");
  const flipped = (bytes, at) => bytes.map((byte, i) => (i === at ? byte ^ 1 : byte));
  const pixel = deflate(0, 1);
  for (const [name, bytes, pattern, status = 400] of [
    ["a.png", await as("jpeg"), /a.png is a JPEG; it must be a PNG/],
    ["a.png", await as("tiff"), /is a TIFF/],
    ["a.png", await as("gif"), /is a GIF/],
    ["a.png", await as("bmp"), /is a BMP/],
    ["a.png", "<!doctype html>", /is a web page/],
    ["a.png", hill(8, 8), /is not a PNG.*\.r16/],
    ["a.png", "", /is empty/],
    ["a.png", png.subarray(0, 20), /cut off/],
    ["a.png", png.subarray(0, png.length / 2), /cut off/],
    ["a.png", png.subarray(0, -1), /cut off/],
    ["a.png", flipped(png, png.length >> 1), /is a damaged PNG \(\w/],
    ["a.png", Buffer.concat([png.subarray(0, 4), png.subarray(5)]), /text mode/],
    ["a.png", craftPng(2e9, 2e9, 0, ["IDAT", pixel]), /is 2000000000 by 2000000000 pixels/],
    ["a.png", craftPng(20_000, 20_000, 0, ["IDAT", pixel]), /at most 268468225 in all/],
    ["a.png", craftPng(16_000, 16_000, 0, ["IDAT", pixel]), /damaged PNG \(Not enough image/],
    ["a.png", craftPng(1, 1, 3, ["PLTE", Buffer.alloc(3)], ["IDAT", pixel]), /not in the palette/],
    ["a.png", craftPng(1, 1, 0, ["IDAT", flipped(pixel, pixel.length - 1)]), /data check/],
    ["a.r16", hill(6, 4), /has 24 16-bit heights, which make no square/, 422],
  ]) {
    assertFails(await terrace("generate", "--height-image", file(name, bytes)), 2, pattern);
    const response = await post({ name }, bytes);
    assert.match(await response.text(), pattern);
    assert.equal(response.status, status);
  }
  const recipe = (...flags) => terrace("recipe", "--height-image", ...flags);
  assertFails(await recipe(file("a.r16")), 2, /see --height-image-size/);
  assertFails(await recipe(file("a.r16"), "--height-image-size=6"), 2, /like 1025x513/);
  assertFails(await recipe(file("b.png", png), "--height-image-size=6x4"), 2, /has its own size/);
  assertFails(await recipe(file("none.png")), 2, /none.png: cannot read.*No such file/);
  assertFails(await recipe(file()), 2, /cannot read.*directory/);
  assertFails(await recipe(file("b.png"), "--height-image", file("b.png")), 2, /more than once/);
  assertFails(
    await terrace("generate", "--height-image", file("b.png"), "--out", file("b.png")),
    2,
    /it is the height image/,
  );
  assert.deepEqual(fs.readFileSync(file("b.png")), png);
});

test("the picture comes after --recipe and before --set, and travels to a server", async (t) => {
  const file = scratch(t);
  const old = { columns: 1, rows: 1, samples: "AAA=", mode: "blend", weight: 0.25 };
  const flags = [
    ...["--set=width=80", "--set=depth=80", "--height-image", file("a.r16", hill(387, 387))],
    ...["--recipe", file("old.json", JSON.stringify({ height_image: old }))],
  ];
  const saved = (await terrace("recipe", ...flags)).stdout;
  const samples = hill(387, 387).toString("base64");
  assert.deepEqual(JSON.parse(saved).height_image, { ...old, columns: 387, rows: 387, samples });
  const masked = await terrace("recipe", "--set=height_image.mode=mask", ...flags);
  assert.equal(JSON.parse(masked.stdout).height_image.mode, "mask");

  const here = await generate("--seed=1", ...flags);
  const noise = await generate("--seed=1", "--set=width=80", "--set=depth=80");
  assert.notEqual(here.content_hash, noise.content_hash);
  const remote = ["--server", server.address];
  for (const others of [
    [...flags, ...remote],
    ["--recipe", file("saved.json", saved)],
  ]) {
    const there = await generate("--seed=1", ...others);
    assert.deepEqual([there.map_id, there.content_hash], [here.map_id, here.content_hash]);
  }
  const sent = await load(...remote, ...flags, "--count=2");
  assert.equal(sent.status, 0, sent.stderr);
});

test("the route takes its bytes from the body alone, within its own limit", async (t) => {
  const onDisk = scratch(t)("a.r16", hill(8, 8));
  for (const [query, body, status, pattern] of [
    [{ name: onDisk }, "", 400, /is empty/],
    [{ name: "a\nb" }, hill(8, 8), 400, /name must be one line/],
    [{ size: "8" }, hill(8, 8), 400, /size is "8"/],
    [{}, new FormData(), 400, /must be a PNG or .r16 file/],
    [{}, Buffer.alloc((64 << 20) + 1), 413, /at most 67108864 bytes/],
  ]) {
    const response = await post(query, body);
    assert.match(await response.text(), pattern);
    assert.equal(response.status, status);
  }
  for (const route of ["v1/map?seed=1", "v1/presets", "metrics", "no%0Asuch"]) {
    const body = Buffer.alloc((512 << 10) + 1, " ");
    const response = await fetch(`${server.http}/${route}`, { method: "POST", body });
    assert.match(await response.text(), /at most 524288 bytes/);
    assert.equal(response.status, 413);
  }
  assert.match(await startRequest(t, "PUT /v1/height-image", 600_000).answer, /^HTTP\/1.1 413/);
});

// Sends a request's head, and none of its body.
function startRequest(t, line, length) {
  const socket = net.connect(new URL(server.http).port, "127.0.0.1");
  t.after(() => socket.destroy());
  socket.write(`${line} HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${length}\r\n\r\n`);
  return { socket, answer: new Promise((resolve) => socket.once("data", resolve)).then(String) };
}

test("only two pictures are in memory at once", async (t) => {
  const small = async () => {
    const response = await post({ size: "8x8" }, hill(8, 8));
    await response.arrayBuffer();
    return response;
  };
  // A probe can take the place of a slow request, so each try adds another.
  const slow = [];
  const refused = await until("a refusal", async () => {
    slow.push(startRequest(t, "POST /v1/height-image?size=8x8", 128));
    const response = await small();
    return response.status === 429 && response;
  });
  assert.equal(refused.headers.get("retry-after"), "1");
  for (const { socket } of slow) socket.write(hill(8, 8));
  const answers = await Promise.all(slow.map(({ answer }) => answer));
  assert.ok(answers.filter((answer) => answer.startsWith("HTTP/1.1 200")).length >= 2);
  assert.equal((await small()).status, 200);
});
