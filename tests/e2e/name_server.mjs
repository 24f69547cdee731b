// A caching name server on loopback, like a cluster's.
import dgram from "node:dgram";
import { once } from "node:events";

/**
 * Answers every question with IPv4 addresses.
 * @param {() => string[]} lookUp Gives the true addresses.
 * @param {number} cacheSeconds How long it goes on giving an answer that it has looked up.
 */
export async function startNameServer(lookUp, cacheSeconds) {
  let hosts = [];
  let expiry = 0;
  const refresh = () => {
    hosts = lookUp();
    expiry = performance.now() + 1000 * cacheSeconds;
  };
  const socket = dgram.createSocket("udp4");
  socket.on("message", (query, sender) => {
    if (performance.now() >= expiry) refresh();
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    const header = [query[0], query[1], 0x81, 0x80, 0, 1, 0, hosts.length, 0, 0, 0, 0];
    const secondsLeft = Math.max(0, Math.ceil((expiry - performance.now()) / 1000));
    const record = [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, secondsLeft, 0, 4];
    const answers = hosts.flatMap((host) => [...record, ...host.split(".").map(Number)]);
    socket.send(Buffer.from([...header, ...question, ...answers]), sender.port, sender.address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return { address: `127.0.0.1:${socket.address().port}`, refresh, close: () => socket.close() };
}
