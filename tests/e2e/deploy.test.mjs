// The shipped manifests, alerts and dashboard, checked by the tools that will read them.
import yaml from "js-yaml";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { scratch } from "./programs.mjs";
import { freePort, launch, program, root, until } from "./server.mjs";
import { generate, serve, square, status } from "./stock_client.mjs";

const read = (file) => readFileSync(path.join(root, "deploy", file), "utf8");
const promtool = (args, input) => execFileSync("promtool", args, { cwd: root, input });

test("promtool accepts the metrics and the configuration, and passes the alerts", async (t) => {
  const server = await serve(t);
  await generate(server.client, square("1", 1));
  promtool(["check", "metrics"], await (await fetch(`${server.http}/metrics`)).text());
  promtool(["check", "config", "deploy/prometheus/prometheus.yaml"]);
  promtool(["test", "rules", "tests/deploy/alerts_test.yaml"]);
});

test("Prometheus scrapes the server, and answers every dashboard query", async (t) => {
  const server = await serve(t);
  const folder = mkdtempSync(path.join(tmpdir(), "terrace-prometheus-"));
  cpSync(path.join(root, "deploy/prometheus/alerts.yaml"), path.join(folder, "alerts.yaml"));
  const target = { targets: [new URL(server.http).host] };
  const config = {
    global: { scrape_interval: "1s" },
    rule_files: ["alerts.yaml"],
    scrape_configs: [{ job_name: "terraced", static_configs: [target] }],
  };
  writeFileSync(path.join(folder, "prometheus.yaml"), yaml.dump(config));
  const address = `127.0.0.1:${await freePort()}`;
  const prometheus = launch("prometheus", [
    `--config.file=${folder}/prometheus.yaml`,
    `--storage.tsdb.path=${folder}/data`,
    `--web.listen-address=${address}`,
  ]);
  t.after(async () => {
    await prometheus.stop();
    rmSync(folder, { recursive: true });
  });
  const query = async (expr) => {
    const url = `http://${address}/api/v1/query?query=${encodeURIComponent(expr)}`;
    const response = await fetch(url).catch(() => null);
    return response?.ok ? (await response.json()).data.result : [];
  };
  await until("a scrape", async () => (await query("terrace_ready == 1")).length === 1);
  await generate(server.client, square("1", 2));
  await until("a second", async () => (await query("terrace_sent_chunks_total == 4")).length === 1);

  const { panels } = JSON.parse(read("grafana/dashboard.json"));
  const shown = panels.flatMap(({ targets }) => targets.map(({ expr }) => expr));
  assert.ok(shown.length > 0);
  for (const expr of shown) {
    assert.ok((await query(expr.replaceAll("$__rate_interval", "5m"))).length > 0, expr);
  }
  const alerts = yaml.load(read("prometheus/alerts.yaml")).groups[0].rules.map(({ expr }) => expr);
  for (const [selector] of [...shown, ...alerts].join(" ").matchAll(/terrace_\w+(\{.*?\})?/g)) {
    assert.ok((await query(selector)).length > 0, selector);
  }
});

test("the Kubernetes manifests fit the schemas, and set only flags that exist", async () => {
  const help = execFileSync(program("terraced"), ["--help"], { encoding: "utf8" });
  const files = ["kubernetes/terraced.yaml", "kubernetes/proxy.yaml"];
  const objects = files.flatMap((file) => yaml.loadAll(read(file)));
  const pods = objects.flatMap(({ spec }) => spec.template?.metadata.labels ?? []);
  assert.equal(pods.length, 2);
  for (const object of objects) {
    const model = await import(`kubernetes-models/${object.apiVersion}/${object.kind}`);
    const validate = (data) => new model[object.kind](data).validate();
    validate(object);
    assert.throws(() => validate({ ...object, metadata: { name: 7 } }));
    const selector = object.spec.selector?.matchLabels ?? object.spec.selector;
    if (selector) assert.ok(pods.some((labels) => isDeepStrictEqual(labels, selector)));
  }
  const texts = [...files, "compose/compose.yaml", "../Dockerfile"].map(read).join("\n");
  for (const name of texts.match(/TERRACED_\w+/g)) assert.match(help, new RegExp(`${name}\\b`));
});

test("Compose mounts files that exist, and publishes ports on loopback only", () => {
  const { services } = yaml.load(read("compose/compose.yaml"));
  const all = (field) => Object.values(services).flatMap((service) => service[field] ?? []);
  const mounts = all("volumes").map((volume) => (volume.source ?? volume).split(":"));
  const files = mounts.filter(([source]) => source.startsWith("."));
  assert.ok(files.length > 0 && all("ports").length > 0);
  for (const [source] of files) assert.ok(existsSync(path.join(root, "deploy/compose", source)));
  for (const port of all("ports")) assert.match(port, /^127\.0\.0\.1:/);
  const [, config] = /--config.file=\/etc\/(\S+)/.exec(services.prometheus.command.join(" "));
  assert.match(read(config), /scrape_configs/);
});

// The services as Compose itself reads them, with `exported` as its environment.
function composeServices(exported) {
  const args = ["-f", path.join(root, "deploy/compose/compose.yaml"), "config"];
  const env = { PATH: process.env.PATH, ...exported };
  const { services } = yaml.load(execFileSync("docker-compose", args, { env, encoding: "utf8" }));
  for (const service of Object.values(services)) {
    const entries = Object.entries(service.environment ?? {});
    service.environment = Object.fromEntries(entries.filter(([, value]) => value !== null));
  }
  return services;
}

test("what is exported for Compose takes effect", async (t) => {
  const file = scratch(t);
  const files = {
    terraced: { TERRACED_TOKENS: file("tokens", "game 0123456789abcdef") },
    proxy: { TERRACE_PROXY_CERT: file("pair", ""), TERRACE_PROXY_CLIENT_CA: file("ca", "") },
  };
  const services = composeServices({ ...files.terraced, ...files.proxy, TERRACED_CACHE_MB: "7" });
  for (const [name, { environment, volumes }] of Object.entries(services)) {
    for (const [variable, source] of Object.entries(files[name] ?? {})) {
      assert.equal(environment[variable], source);
      assert.equal(volumes.find(({ target }) => target === source)?.source, source);
    }
  }
  const guarded = await serve(t, [], services.terraced.environment);
  await assert.rejects(generate(guarded.client, square("1", 1)), { code: status.UNAUTHENTICATED });
  assert.equal(await guarded.metric("terrace_cache_limit_bytes"), 7 << 20);

  const open = await serve(t, [], composeServices({}).terraced.environment);
  assert.equal((await generate(open.client, square("1", 1))).chunks.length, 1);
  // The server refuses an empty one, which it must therefore get.
  assert.equal(composeServices({ TERRACED_TOKENS: "" }).terraced.environment.TERRACED_TOKENS, "");
});

test("git and Docker ignore credentials, wherever they lie", (t) => {
  const file = scratch(t);
  file(".gitignore", read("../.gitignore"));
  const git = (...args) => execFileSync("git", args, { cwd: file(), encoding: "utf8" });
  git("init", "--quiet");
  const secrets = ["tokens", "deploy/compose/tokens", "deploy/compose/.env", "a.key", "b/a.pem"];
  const ignored = git("check-ignore", "server/access/tokens.cc", ...secrets);
  assert.deepEqual(ignored.trim().split("\n"), secrets);
  const patterns = read("../.dockerignore").split("\n");
  for (const name of ["tokens", ".env", "*.key", "*.pem"]) {
    assert.ok(patterns.includes(`**/${name}`), name);
  }
});

test("the operations page lists exactly the flags, metrics and alerts", async (t) => {
  const page = read("../docs/operations.md");
  const names = (text, pattern) =>
    [...new Set(Array.from(text.matchAll(pattern), (m) => m[1]))].sort();
  const help = execFileSync(program("terraced"), ["--help"], { encoding: "utf8" });
  assert.deepEqual(names(page, /^\| `(--[\w-]+)/gm), names(help, /^ {2}(--[\w-]+).*Env:/gm));
  const metrics = await (await fetch(`${(await serve(t)).http}/metrics`)).text();
  assert.deepEqual(names(page, /`(terrace_\w+)/g), names(metrics, /^# TYPE (\w+)/gm));
  const alerts = read("prometheus/alerts.yaml");
  assert.deepEqual(names(page, /`(Terrace\w+)`/g), names(alerts, /alert: (\w+)/g));
});
