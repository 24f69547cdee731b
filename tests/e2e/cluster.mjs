// Three real replicas behind HAProxy with the shipped configuration, all on loopback. As in a real
// cluster, the replicas use the same ports on different addresses, and are found through DNS.
import path from "node:path";
import { startNameServer } from "./name_server.mjs";
import { freePort, launch, root, startServer, until } from "./server.mjs";

const size = 3;
const hostOf = (i) => `127.0.0.${11 + i}`;
export const shippedConfig = path.join(root, "deploy/haproxy/haproxy.cfg");
export const haproxy = process.env.TERRACE_HAPROXY ?? "/usr/sbin/haproxy";

// `args` go to each replica, and `env` to the proxy. It lasts as long as the test. `start(i)`
// starts replica `i` again, or one more on a new address. Only running replicas are in DNS.
export async function startCluster(t, args = [], env = {}, options = {}) {
  const { dnsCacheSeconds = 0, config = shippedConfig } = options;
  const replicas = [];
  let ports = [0, 0, 0];
  const start = async (i) => {
    const [listen, http, web] = ports.map((port) => `${hostOf(i)}:${port}`);
    replicas[i] = await startServer(["--listen", listen, "--http", http, "--web", web, ...args]);
    ports = [replicas[i].address, replicas[i].http, replicas[i].web].map((address) => address.split(":").at(-1));
  };
  t.after(() => Promise.all(replicas.map((replica) => replica.stop("SIGKILL"))));
  for (let i = 0; i < size; ++i) await start(i);

  const running = () => replicas.flatMap((replica, i) => (replica.ended ? [] : hostOf(i)));
  const names = await startNameServer(running, dnsCacheSeconds);
  t.after(() => names.close());
  const [address, http] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const proxy = launch(haproxy, ["-f", config], {
    TERRACE_REPLICAS: "terraced.test",
    TERRACE_DNS: names.address,
    TERRACE_REPLICA_PORT: ports[0],
    TERRACE_REPLICA_HTTP_PORT: ports[1],
    TERRACE_REPLICA_WEB_PORT: ports[2],
    TERRACE_PROXY_LISTEN: address,
    TERRACE_PROXY_HTTP: http,
    ...env,
  });
  t.after(() => proxy.stop());

  const awaitActive = (count) =>
    until(`the proxy to use ${count} replicas`, async () => {
      if (proxy.ended) throw new Error(`haproxy ended:\n${proxy.log}`);
      const response = await fetch(`http://${http}/metrics?scope=backend`).catch(() => null);
      const text = await response?.text();
      return text?.includes(`haproxy_backend_active_servers{proxy="replicas"} ${count}\n`);
    });
  await awaitActive(size);
  // The sum of a metric over the running replicas.
  const total = async (...series) => {
    const live = replicas.filter((replica) => !replica.ended);
    const values = await Promise.all(live.map((replica) => replica.metric(...series)));
    return values.reduce((a, b) => a + b);
  };
  return { address, replicas, proxy, names, start, awaitActive, total };
}
