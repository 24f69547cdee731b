// Serves files to a browser, from an origin of their own.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";

const TYPES = { ".js": "text/javascript", ".mjs": "text/javascript", ".html": "text/html", ".wasm": "application/wasm" };

// A path is looked for in each folder in turn. "/" is an empty page, unless there is an index.html.
export async function serveFiles(t, ...folders) {
  const site = http.createServer((request, response) => {
    const name = new URL(request.url, "http://site").pathname.replace(/^\/$/, "/index.html");
    const file = folders.map((folder) => path.join(folder, name)).find(fs.existsSync);
    response.writeHead(file || name === "/index.html" ? 200 : 404, { "Content-Type": TYPES[path.extname(name)] ?? "application/octet-stream" });
    response.end(file && fs.readFileSync(file));
  });
  await once(site.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    site.close();
    site.closeAllConnections();
  });
  return `http://127.0.0.1:${site.address().port}`;
}
