export * from "./chunk.js";
export * from "./client.js";
export * from "./ground.js";
export * from "./header.js";
export * from "./mesh.js";
export * from "./world.js";
