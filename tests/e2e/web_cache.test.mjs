// The web port behind nginx, with the shipped configuration.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { curl } from "./curl.mjs";
import { scratch } from "./programs.mjs";
import { freePort, launch, root, until } from "./server.mjs";
import { serve } from "./stock_client.mjs";

const TOKEN = { Authorization: "Bearer 0123456789abcdef" };
const CHUNK = "/v1/chunk?seed=1&at=0,0";

// Resolves to a function that fetches through the cache, and adds whether that `reached` Terrace.
async function cache(t, flags, adapt = (text) => text) {
  const file = scratch({ after: (remove) => t.after(async () => (await nginx.stop(), remove())) });
  const server = await serve(t, ["--web=127.0.0.1:0", ...flags]);
  const address = `127.0.0.1:${await freePort()}`;
  const shipped = fs
    .readFileSync(path.join(root, "deploy/nginx/terrace.conf"), "utf8")
    .replace("/var/cache/terrace", file("cache"))
    .replace("127.0.0.1:8080", address)
    .replace("http://127.0.0.1:9480", server.web);
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${file(kind)};`);
  const user = process.getuid() === 0 ? "user root;" : "";
  const config = `${user} daemon off; pid ${file("pid")}; events {} http { access_log off; ${folders.join(" ")}\n${adapt(shipped)} }`;
  const nginx = launch("/usr/sbin/nginx", ["-e", "stderr", "-c", file("nginx.conf", config)]);
  await until("nginx", () => (nginx.ended ? assert.fail(nginx.log) : curl(`http://${address}/`).catch(() => null)));
  return async (target, headers) => {
    const before = await server.metric("terrace_calls_total");
    const answer = await curl(`http://${address}${target}`, headers);
    return { ...answer, reached: (await server.metric("terrace_calls_total")) > before };
  };
}

test("a second fetch never reaches Terrace, and each caller gets the answer that suits it", async (t) => {
  const get = await cache(t, ["--allow-origin=https://a.example", "--allow-origin=https://b.example"]);
  const edited = `${CHUNK}&body=${encodeURIComponent('{"edits":[{"id":1,"shape":{"disc":{"radius":9},"level":2}}]}')}`;
  for (const target of [CHUNK, edited, `${edited}${"+".repeat(3800)}`, "/v1/header?seed=1", "/v1/map?seed=1", "/v1/places?seed=1&count=2"]) {
    const [first, second] = [await get(target), await get(target)];
    assert.deepEqual([first.status, first.reached, second.reached], [200, true, false], target);
    assert.ok(second.body.equals(first.body));
    const checked = await get(target, { "If-None-Match": first.headers.etag });
    assert.deepEqual([checked.status, checked.reached], [304, false]);
  }
  for (const again of [false, true]) {
    for (const [origin, encoding] of [["https://a.example", "gzip"], ["https://b.example", "gzip"], ["https://a.example", "identity"]]) {
      const { headers, reached } = await get(CHUNK, { Origin: origin, "Accept-Encoding": encoding });
      assert.deepEqual([headers["access-control-allow-origin"], headers["content-encoding"] ?? "identity", reached], [origin, encoding, !again]);
    }
  }
  for (let i = 0; i < 2; ++i) assert.ok((await get("/v1/chunk?seed=1&at=99,0")).reached);
});

test("an answer that needed a token is never served without one", async (t) => {
  const flags = ["--tokens", scratch(t)("tokens", "game 0123456789abcdef\n")];
  const stock = await cache(t, flags);
  const byToken = await cache(t, flags, (text) => text.replaceAll("#proxy_", "proxy_"));
  for (const get of [stock, byToken]) {
    assert.equal((await get(CHUNK, TOKEN)).status, 200);
    for (const headers of [{}, { Authorization: "Bearer fedcba9876543210" }]) assert.equal((await get(CHUNK, headers)).status, 401);
    const second = await get(CHUNK, TOKEN);
    assert.deepEqual([second.status, second.reached], [200, get === stock]);
  }
});
