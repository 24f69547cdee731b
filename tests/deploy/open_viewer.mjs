// Opens the viewer of a running server, and fails unless the page loads a map without an error.
// Usage: node open_viewer.mjs http://HOST:PORT
import assert from "node:assert/strict";
import { launchBrowser, settled } from "../e2e/browser.mjs";

const browser = await launchBrowser();
try {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  const [map] = await Promise.all([page.waitForResponse(/\/v1\/map/), page.goto(process.argv[2])]);
  assert.equal(map.status(), 200);
  await settled(page);
  assert.deepEqual(errors, []);
  console.log(`The browser shows "${await page.title()}".`);
} finally {
  await browser.close();
}
