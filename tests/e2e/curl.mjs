// Makes requests with curl, which sends only the headers that it is given and unpacks nothing.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { promisify } from "node:util";

// Resolves to {status, headers, body}. `headers` are sent, and `flags` go to curl.
export async function curl(url, headers = {}, ...flags) {
  const given = Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
  const args = ["-sSig", "--noproxy", "*", ...given, ...flags, url];
  const { stdout } = await promisify(execFile)("curl", args, { encoding: "buffer", maxBuffer: 1 << 28 });
  const end = stdout.indexOf("\r\n\r\n");
  const [first, ...lines] = String(stdout.subarray(0, end)).split("\r\n");
  const answer = { status: Number(first.split(" ")[1]), headers: {}, body: stdout.subarray(end + 4) };
  for (const [, name, value] of lines.map((line) => /(.*?): *(.*)/.exec(line))) {
    assert.ok(!(name.toLowerCase() in answer.headers), `${name} comes once`);
    answer.headers[name.toLowerCase()] = value;
  }
  return answer;
}
