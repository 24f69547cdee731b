// The published JSON Schema, in the hands of a validator that is not ours.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import Ajv from "ajv";
import { run, scratch, terrace } from "./programs.mjs";
import { program, root } from "./server.mjs";

const uncommented = (text) => text.replace(/^\s*\/\/.*$/gm, "");
const read = (file) => JSON.parse(uncommented(fs.readFileSync(file, "utf8")));
// Editors know `enumDescriptions` and show a picker for the format "color".
const ajv = new Ajv({ strictKeywords: true, unknownFormats: ["color"] });
ajv.addKeyword("enumDescriptions", {});
const schema = read(program("../recipe.schema.json"));
const valid = ajv.compile(schema);
const page = fs.readFileSync(path.join(root, "docs/recipes.md"), "utf8");

test("every preset is valid, as written and as resolved", async () => {
  const folder = path.join(root, "core/recipe/presets");
  const files = fs.readdirSync(folder);
  assert.ok(files.includes("island.json"));
  for (const file of files) {
    const { stdout } = await terrace("recipe", "--preset", path.parse(file).name);
    for (const recipe of [read(path.join(folder, file)).recipe, JSON.parse(stdout)]) {
      assert.ok(valid(recipe), `${file}: ${ajv.errorsText(valid.errors)}`);
    }
  }
});

test("the schema and the program agree on what is a recipe", async (t) => {
  const at = scratch(t);
  const biome = { name: "sea", up_to: 1, colors: ["#036"] };
  for (const [accepted, recipe] of [
    [true, { $schema: "recipe.schema.json" }],
    [true, { noise: { octaves: 12 }, look: "smooth", objects: [] }],
    [true, { biomes: [biome], clear: ["objects"] }],
    [false, { noise: { octaves: 13 } }],
    [false, { noise: { octaves: 2.5 } }],
    [false, { noise: { octavs: 2 } }],
    [false, { look: "bumpy" }],
    [false, { level_rises: [0] }],
    [false, { biomes: [] }],
    [false, { biomes: [{ ...biome, up_to: undefined }] }],
    [false, { biomes: [{ ...biome, name: "the sea" }] }],
    [false, { biomes: [{ ...biome, colors: ["blue"] }] }],
    [false, { clear: ["width"] }],
  ]) {
    const text = JSON.stringify(recipe);
    assert.equal(valid(JSON.parse(text)), accepted, text);
    const { status } = await terrace("recipe", "--recipe", at("recipe.json", text));
    assert.equal(status, accepted ? 0 : 2, text);
  }
});

test("the examples of the manual are valid and make maps", async (t) => {
  const at = scratch(t);
  const examples = [...page.matchAll(/```json\n(.*?)```/gs)].map((match) => match[1]);
  assert.ok(examples.length > 0);
  for (const text of examples) {
    assert.ok(valid(JSON.parse(text)), ajv.errorsText(valid.errors));
    const made = await terrace("generate", "--seed", "1", "--recipe", at("recipe.json", text));
    assert.equal(made.status, 0, made.stderr);
  }
});

test("the manual's table of fields is what docs/fields.mjs prints", async () => {
  const args = ["docs/fields.mjs", program("../recipe.schema.json")];
  const { stdout, stderr } = await run(process.execPath, args, { cwd: root });
  assert.match(stdout, /\| `noise.octaves` \| 4 \| 1 to 12 \|/, stderr);
  assert.equal(fs.readFileSync(path.join(root, "docs/fields.md"), "utf8"), stdout);
});
