// Starts and stops real servers for the end-to-end tests.
//
//   const server = await startServer(["--workers", "1"]);
//   t.after(() => server.stop());
import { spawn } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const root = path.resolve(fileURLToPath(import.meta.url), "../../..");

// `launch` adds one for each running program.
process.setMaxListeners(0);

// The path of a built program. CTest sets TERRACE_BIN.
export function program(name) {
  return path.join(process.env.TERRACE_BIN ?? path.join(root, "build/bin"), name);
}

// Polls until `probe` gives something truthy, and returns that.
export async function until(what, probe, seconds = 60) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(10)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${what}`);
}

// A loopback port that was free a moment ago, for programs that cannot pick their own.
export async function freePort() {
  const probe = net.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

// Runs a program that cannot outlive the test, and collects what it prints.
export function launch(command, args, env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  const running = {
    pid: child.pid,
    log: "",
    ended: false,
    // Resolves to the exit status, or to the name of the signal that ended it.
    exited: once(child, "close").then(([code, signal]) => {
      process.off("exit", kill);
      running.ended = true;
      return code ?? signal;
    }),
    // Stops reading what it prints until it exits, so that its writes come to block.
    pauseLog: () => child.stderr.pause(),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return running.exited;
    },
  };
  for (const output of [child.stdout, child.stderr]) {
    output.setEncoding("utf8").on("data", (text) => (running.log += text));
  }
  return running;
}

// Adds to what `launch` returns: `address` (HOST:PORT for gRPC), `http` and `web` (base URLs) and `metric`.
// Both ports are free loopback ones unless `args` names others.
export async function startServer(args = [], env = {}) {
  const server = launch(program("terraced"), args, {
    TERRACED_LISTEN: "127.0.0.1:0",
    TERRACED_HTTP: "127.0.0.1:0",
    ...env,
  });
  const [, address, http, web] = await until("terraced to listen", () => {
    if (server.ended) throw new Error(`terraced did not start:\n${server.log}`);
    return /listening\W+grpc=([\w.:[\]]+:\d+)\W+http=([\w.:[\]]+:\d+)\W+(?:web=([\w.:[\]]+:\d+)\W+)?workers/.exec(
      server.log.replaceAll('":"', "="),
    );
  });
  server.address = address;
  server.http = `http://${http}`;
  server.web = web && `http://${web}`;
  // The sum of the series with this name whose labels contain `labels`.
  server.metric = async (name, labels = "") => {
    const text = await (await fetch(`${server.http}/metrics`)).text();
    return text
      .split("\n")
      .filter((line) => line.split(/[{ ]/)[0] === name && line.includes(labels))
      .reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
  };
  return server;
}
