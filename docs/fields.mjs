// Prints fields.md, from the JSON Schema that the build makes of recipe.proto.
// Usage: node docs/fields.mjs build/recipe.schema.json > docs/fields.md
import fs from "node:fs";

/** @import {Schema as FormSchema} from "../server/viewer/web/inputs.js" */
/** @typedef {FormSchema & {enumDescriptions?: string[], contentEncoding?: string}} Schema */

/** @type {(value: number | undefined) => string} */
const figure = (value = 0) =>
  Math.abs(value) >= 1e9 ? value.toExponential().replace("+", "") : value.toLocaleString("en");

/** @type {(field: Schema) => string} */
function allowed(field) {
  if (field.items) {
    const entry = field.items.properties || field.items.enum ? "" : `, each ${allowed(field.items)}`;
    return `${figure(field.minItems)} to ${figure(field.maxItems)} entries${entry}`;
  }
  if (field.enum) return field.enum.map((name) => `\`${name}\``).join(", ");
  if (field.type === "boolean") return "a flag";
  if (field.type !== "string") return `${figure(field.minimum)} to ${figure(field.maximum)}`;
  return field.format === "color" ? "a colour" : field.contentEncoding ? "bytes" : "a name";
}

/** @type {(path: string, field: Schema, required?: boolean) => string[]} */
function rows(path, field, required) {
  /** @type {(prefix: string, section: Schema | undefined) => string[]} */
  const members = (prefix, section) =>
    Object.entries(section?.properties ?? {}).flatMap(([name, member]) =>
      rows(`${prefix}.${name}`, member, section?.required?.includes(name)),
    );
  if (field.properties) return members(path, field);
  const given = typeof field.default === "number" ? figure(field.default) : `\`${field.default}\``;
  const fallback = field.default !== undefined ? given : required ? "required" : "";
  const isRepeat = path === "match.colorings.N.style";
  const choices = isRepeat ? [] : (field.enumDescriptions ?? []);
  const meaning = [field.description, ...choices.map((text, i) => `\`${field.enum?.[i]}\`: ${text}`)];
  const row = `| \`${path}\` | ${fallback} | ${allowed(field)} | ${meaning.join(" ").replace(/(\w)- /g, "$1-")} |`;
  // A theme's objects have the fields of the recipe's own.
  return [row, ...(path === "themes.N.objects" ? [] : members(`${path}.N`, field.items))];
}

/** @type {(fields: [string, Schema][]) => string} */
const table = (fields) =>
  ["| field | default | allowed | meaning |", "| --- | --- | --- | --- |"]
    .concat(fields.flatMap(([name, field]) => rows(name, field)))
    .join("\n");

/** @type {[string, Schema][]} */
const fields = Object.entries(JSON.parse(fs.readFileSync(process.argv[2], "utf8")).properties);
const sections = fields.filter(([, field]) => field.properties ?? field.items?.properties);

console.log(`# Recipe fields

\`docs/fields.mjs\` writes this page from [\`recipe.proto\`](../proto/terrace/v1/recipe.proto).
[Recipes](recipes.md) says how to set a field, and has the limits that join several.

Lengths are metres and angles are degrees. A *height value* is the noise after normalising, the height
curve and falloff: 0 is the deepest ground and 1 the highest. A *name* is 1 to 32 characters of \`a-z\`,
\`0-9\` and \`_\`. Presets set many of these fields, so \`terrace recipe\` shows the values in force.

## General

${table(fields.filter((entry) => !sections.includes(entry)))}`);
for (const [name, field] of sections) {
  const about = field.properties ? `${field.description}\n\n` : "";
  console.log(`\n## \`${name}\`\n\n${about}${table([[name, field]])}`);
}
