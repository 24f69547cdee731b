// A stock gRPC client that knows nothing of Terrace but its .proto files.
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";
import path from "node:path";
import { root, startServer } from "./server.mjs";

const definition = loader.loadSync("terrace/v1/service.proto", {
  includeDirs: [path.join(root, "proto")],
  keepCase: true,
  longs: String,
  defaults: true,
  oneofs: true,
});
const { TerrainService } = grpc.loadPackageDefinition(definition).terrace.v1;

export const methods = TerrainService.service;
export const status = grpc.status;

// Each client has a connection of its own, and does not retry.
export function connect(address, credentials = grpc.credentials.createInsecure(), options = {}) {
  return new TerrainService(address, credentials, {
    "grpc.use_local_subchannel_pool": 1,
    "grpc.enable_retries": 0,
    "grpc.enable_http_proxy": 0,
    "grpc.max_receive_message_length": 1 << 20,
    ...options,
  });
}

// A server that lasts as long as the test, with a `client`. It must then exit cleanly.
export async function serve(t, args = [], env = {}) {
  const server = await startServer(args, env);
  const clients = [];
  server.connect = (credentials, options) => {
    clients.push(connect(server.address, credentials, options));
    return clients.at(-1);
  };
  server.client = server.connect();
  t.after(async () => {
    for (const client of clients) client.close();
    const exit = await server.stop();
    if (exit !== 0) throw new Error(`terraced ended with ${exit}:\n${server.log.slice(-4000)}`);
  });
  return server;
}

export function metadata(entries) {
  return grpc.Metadata.fromHttp2Headers(entries);
}

export function rect(x0, z0, x1, z1) {
  return { min: { x: x0, z: z0 }, max: { x: x1, z: z1 } };
}

// Asks for `side` by `side` chunks of an endless world.
export function square(seed, side) {
  return { seed, recipe: { endless: true }, chunks: rect(0, 0, side - 1, side - 1) };
}

export function key(coord) {
  return `${coord.x},${coord.z}`;
}

// Reads a stream to its end. A failure is thrown with what had arrived as its `map`.
export function collect(stream) {
  const map = { chunks: [], kinds: [] };
  return new Promise((resolve, reject) => {
    stream.on("data", (message) => {
      map.kinds.push(message.payload);
      if (message.chunk) map.chunks.push(message.chunk);
      else map[message.payload] = message[message.payload];
    });
    stream.on("error", (error) => reject(Object.assign(error, { map })));
    stream.on("end", () => setImmediate(resolve, map));
  });
}

export function generate(client, request, ...options) {
  return collect(client.GenerateMap(request, ...options));
}

// Opens a map and stops reading it once its header is there. Its `ended` gives the status code.
export function stall(client, request, ...options) {
  const stream = client.GenerateMap(request, ...options);
  stream.ended = new Promise((resolve) => stream.once("status", ({ code }) => resolve(code)));
  // Until its first read, grpc-js takes all that comes. After it, it stops at 16 messages.
  stream.read(0);
  return new Promise((resolve, reject) => {
    stream.on("error", reject);
    stream.once("metadata", () => resolve(stream));
  });
}

export function unary(client, method, request, ...options) {
  return new Promise((resolve, reject) => {
    client[method](request, ...options, (error, reply) => (error ? reject(error) : resolve(reply)));
  });
}

// Sends serialised messages to any method, and returns the serialised answers.
export function rawCall(client, method, ...requests) {
  const same = (bytes) => bytes;
  const stream = client.makeBidiStreamRequest(method, same, same);
  for (const request of requests) stream.write(Buffer.from(request, "latin1"));
  return stream.end().toArray();
}

// Whether the standard health service says SERVING.
export async function serving(client) {
  const [answer] = await rawCall(client, "/grpc.health.v1.Health/Check", "");
  return answer.toString("hex") === "0801";
}

// The wait that a refusal asks for, in milliseconds.
export function pushback(error) {
  return Number(error.metadata.get("grpc-retry-pushback-ms")[0]);
}
