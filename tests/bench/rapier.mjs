// Prints how long Rapier takes to index a chunk of `endless`: its geometry, and its collision part.
import { meshOf, worldOf } from "../e2e/colliders.mjs";
import { startServer } from "../e2e/server.mjs";
import { connect, generate, rect } from "../e2e/stock_client.mjs";

const server = await startServer();
const client = connect(server.address);
const meshes = { drawn: [], light: [] };
for (let seed = 0; seed < 9; ++seed) {
  const request = { seed: `${seed}`, preset: "endless", chunks: rect(-2, -2, 1, 1) };
  const { header, chunks } = await generate(client, { ...request, parts: { collision: true } });
  meshes.drawn.push(...chunks.map((chunk) => meshOf(header, chunk, chunk)));
  meshes.light.push(...chunks.map((chunk) => meshOf(header, chunk, chunk.collision)));
}
client.close();
await server.stop();

const times = { drawn: [], light: [] };
for (let round = 0; round < 7; ++round) {
  for (const name of Object.keys(times)) {
    const start = process.cpuUsage();
    const world = worldOf(meshes[name]);
    const { user, system } = process.cpuUsage(start);
    times[name].push((user + system) / 1000 / meshes[name].length);
    world.free();
  }
}
const [drawn, light] = Object.values(times).map((list) => list.sort((a, b) => a - b)[3]);
console.log(
  `| Rapier indexing a chunk's geometry (${drawn.toFixed(2)} ms) / its collision part | ${(drawn / light).toFixed(2)} |`,
);
