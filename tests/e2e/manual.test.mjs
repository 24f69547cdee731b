// The manual: its tutorial is run as it is written, and its links are followed.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { run, scratch } from "./programs.mjs";
import { freePort, program, root } from "./server.mjs";

const read = (name) => fs.readFileSync(path.join(root, name), "utf8");
const blocksOf = (page) => [...page.matchAll(/(?:Save this as `(.+)`:\n\n)?```(\w+)\n([^]*?)```/g)];

test("the tutorial prints what it says", async (t) => {
  const file = scratch(t);
  fs.mkdirSync(file("build"));
  fs.symlinkSync(program(""), file("build/bin"));
  const filter = (name) => !/(node_modules|types)$/.test(name);
  fs.cpSync(path.join(root, "client/js"), file("client/js"), { recursive: true, filter });
  const blocks = blocksOf(read("docs/tutorial.md").replaceAll(":9480", `:${await freePort()}`));
  const script = blocks.map(([, name, kind, text]) =>
    name ? `cat > ${name} <<'END'\n${text}END\n` : kind === "sh" ? text : "",
  );
  const stopping = `trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n`;
  const env = { ...process.env, TERRACED_LISTEN: "127.0.0.1:0", TERRACED_HTTP: "127.0.0.1:0" };
  const { status, stdout, stderr } = await run("bash", ["-ec", stopping + script.join("")], { cwd: file(), env, timeout: 400_000 });
  assert.equal(status, 0, stdout + stderr);
  assert.doesNotMatch(stderr, /warning:/);
  const promised = blocks.filter(([, , kind]) => kind === "text");
  assert.equal(promised.length, 4);
  for (const [, , , text] of promised) assert.ok(stdout.includes(text), `${text}is not in\n${stdout}`);
  assert.equal(fs.readdirSync(file("out/tutorial")).filter((name) => name.endsWith(".png")).length, 4);
});

test("the page on generating in process shows the example's own code, and what that prints", async () => {
  const [[, , , code], ...others] = blocksOf(read("docs/in-process.md"));
  const squeezed = (text) => text.replace(/\s+/g, " ");
  assert.ok(squeezed(read("client/examples/in_process.cc")).includes(squeezed(code)));
  assert.equal((await run(program("terrace-in-process"), [])).stdout, others.find(([, , kind]) => kind === "text")[3]);
});

test("every link leads to a file and a heading, and the README lists every page", () => {
  const pages = fs.readdirSync(path.join(root, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`);
  const prose = (page) => read(page).replace(/```[^]*?```/g, "");
  const anchors = (page) =>
    [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
  for (const page of ["README.md", ...pages]) {
    for (const [, target, anchor] of prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const found = target ? path.join(path.dirname(page), target) : page;
      assert.ok(fs.existsSync(path.join(root, found)), `${page}: ${target}`);
      assert.ok(!anchor || anchors(found).includes(anchor), `${page}: ${target}#${anchor}`);
    }
  }
  for (const page of pages) assert.ok(read("README.md").includes(`(${page})`), page);
});
