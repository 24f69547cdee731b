// Streams a map with nothing but the .proto files, and finds its highest point.
// Usage: node stream_map.mjs PROTO_FOLDER HOST:PORT SEED
// Needs: npm install @grpc/grpc-js @grpc/proto-loader
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const [protoFolder, address, seed] = process.argv.slice(2);
if (seed === undefined) {
  console.error("Usage: node stream_map.mjs PROTO_FOLDER HOST:PORT SEED");
  process.exit(2);
}
const definition = protoLoader.loadSync("terrace/v1/service.proto", {
  includeDirs: [protoFolder],
  longs: String, // Ids and hashes have 64 bits, which a Number would round.
  defaults: true,
});
const { TerrainService } = /** @type {any} */ (grpc.loadPackageDefinition(definition)).terrace.v1;
const client = new TerrainService(address, grpc.credentials.createInsecure(), {
  // With the default of 64 KiB, a large map spends most of its time waiting for room.
  "grpc-node.flow_control_window": 8 << 20,
});

let header;
let hash = 0n;
let triangles = 0;
let peak = [0, -Infinity, 0];
const request = { seed, preset: "island", recipe: { noise: { octaves: 5 } } };
for await (const message of client.GenerateMap(request)) {
  if (message.header) header = message.header;
  if (message.chunk) {
    const { coord, positions, triangleCount, contentHash } = message.chunk;
    hash = BigInt.asUintN(64, hash + BigInt(contentHash));
    triangles += triangleCount;
    for (let at = 0; at < positions.length; at += 6) {
      const x = coord.x * header.chunkSize + positions.readInt16LE(at) * header.unit;
      const y = positions.readInt16LE(at + 2) * header.heightUnit;
      const z = coord.z * header.chunkSize + positions.readInt16LE(at + 4) * header.unit;
      if (y > peak[1]) peak = [x, y, z];
    }
  }
  if (message.summary && BigInt(message.summary.contentHash) !== hash) {
    throw new Error("chunks are missing");
  }
}
client.close();

console.log(`map ${header.mapId}, hash ${hash.toString(16).padStart(16, "0")}`);
console.log(`${triangles} triangles, highest at ${peak.map((n) => n.toFixed(3)).join(" ")}`);
