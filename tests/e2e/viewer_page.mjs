// A browser and a server that last as long as a test file, and ways to work the viewer's page.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after } from "node:test";
import { launchBrowser, settled } from "./browser.mjs";
import { startServer } from "./server.mjs";

const [browser, server] = await Promise.all([launchBrowser(), startServer(["--viewer"])]);
after(() => Promise.all([browser.close(), server.stop()]));

// Software rendering is slow, so maps are small.
export const SMALL = { width: 100, depth: 100, rim: { rings: 0 } };
export const SMALL_FLAGS = ["--set=width=100", "--set=depth=100", "--set=rim.rings=0"];

export const link = ({ recipe = SMALL, ...fields }, base = server.http) =>
  `${base}/#${new URLSearchParams({ seed: "1", recipe: JSON.stringify(recipe), ...fields })}`;

// Fails the test on a script error, a dialog, or a request to anywhere but the server.
export async function open(t, url) {
  const context = await browser.newContext({
    viewport: { width: 900, height: 600 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const page = await context.newPage();
  const faults = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(error));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on(
    "request",
    (request) => request.url().includes(new URL(url).host) || faults.push(request.url()),
  );
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

export const field = (page, path) => page.locator(`[data-path="${path}"]`);

export async function shownMap(page) {
  await settled(page);
  return (await page.locator("#status").getAttribute("title")).replace("Map ", "");
}

export async function copied(page, button) {
  await page.getByRole("button", { name: button }).click();
  return page.evaluate("navigator.clipboard.readText()");
}

export async function download(page, button) {
  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button }).click(),
  ]);
  return fs.readFileSync(await saved.path());
}
