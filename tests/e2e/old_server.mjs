#!/usr/bin/env node
// Acts as a server of release 1, which skips the fields of edits as it does any that it does not
// know. It passes calls on to a real server, with those fields taken out both ways. It has no
// QueryPlaces.
// Usage: old_server.mjs --listen HOST:PORT --upstream HOST:PORT
import grpc from "@grpc/grpc-js";
import { parseArgs } from "node:util";
import { connect } from "./stock_client.mjs";

const address = { type: "string" };
const { values } = parseArgs({ options: { listen: address, http: address, upstream: address } });
const upstream = connect(values.upstream);

const unknown = ["edits", "max_chunks", "withdraw_edits", "held_versions", "more", "knows_edits"];
const strip = (message) =>
  Object.fromEntries(Object.entries(message).filter(([field]) => !unknown.includes(field)));

function relay(from, to) {
  from.on("data", (message) => to.write(strip(message)));
  from.on("end", () => to.end());
}

function answer(call, inner) {
  inner.on("error", (error) => call.emit("error", error));
  call.on("cancelled", () => inner.cancel());
  relay(inner, call);
}

const server = new grpc.Server();
server.addService(upstream.constructor.service, {
  GenerateMap: (call) => answer(call, upstream.GenerateMap(strip(call.request))),
  ExploreWorld(call) {
    const inner = upstream.ExploreWorld();
    relay(call, inner);
    answer(call, inner);
  },
  QuerySurface: (call, reply) =>
    upstream.QuerySurface(strip(call.request), (error, found) => reply(error, strip(found ?? {}))),
});
server.bindAsync(values.listen, grpc.ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.error(`listening grpc=127.0.0.1:${port} `);
});
