// Calls the server's HTTP routes, asking for a token as needed.
import { Client, TerraceError } from "terrace-client";
import { documentOf } from "./design.js";
import { byId } from "./dom.js";

/** @import {Design} from "./design.js" */
/** @import {Chunk, Header, MapRef} from "terrace-client" */

// Someone is watching, so a server that is gone is soon given up on.
const ATTEMPTS = 4;

/** @type {Promise<void> | undefined} */
let signingIn;

/**
 * The token stays in this tab, and never enters the URL.
 * @param {string} refusal
 * @returns {Promise<void>}
 */
function signIn(refusal) {
  signingIn ??= new Promise((resolve) => {
    const dialog = byId("sign-in", HTMLDialogElement);
    const input = byId("token", HTMLInputElement);
    byId("refusal", HTMLElement).textContent = sessionStorage.getItem("token") ? refusal : "";
    dialog.onclose = () => {
      if (input.validity.valid) sessionStorage.setItem("token", input.value.trim());
      input.value = "";
      signingIn = undefined;
      resolve();
    };
    dialog.showModal();
  });
  return signingIn;
}

/** @type {() => Client} */
const connect = () =>
  new Client({
    server: new URL(".", location.href).href,
    token: sessionStorage.getItem("token") ?? undefined,
    attempts: ATTEMPTS,
  });

/**
 * Asks for a token if that is what the server wants, and otherwise throws the error.
 * @param {unknown} error
 * @param {boolean} fromForm A line and column then mean nothing to the designer, and are left out.
 */
async function recover(error, fromForm) {
  if (!(error instanceof TerraceError)) throw error;
  if (error.status === 401) return signIn(error.message);
  throw fromForm ? new Error(error.message.replace(/^recipe:\d+:\d+: /, "")) : error;
}

/**
 * @template T
 * @param {(client: Client) => Promise<T>} ask
 * @param {boolean} fromForm
 * @returns {Promise<T>}
 */
async function signedIn(ask, fromForm = true) {
  for (;;) {
    try {
      return await ask(connect());
    } catch (error) {
      await recover(error, fromForm);
    }
  }
}

/** @type {(design: Design) => MapRef} */
const mapOf = ({ seed, preset, overrides, edits }) => ({ seed, preset, recipe: overrides, edits });

/**
 * Throws the server's message if it refuses.
 * @param {string} route
 * @param {Record<string, string>} query
 * @param {Blob} [file]
 * @returns {Promise<Response>}
 */
export async function call(route, query = {}, file) {
  return new Response(await signedIn((client) => client.request(route, query, file), false));
}

/**
 * @param {string} route
 * @param {Design} design
 * @param {Record<string, string>} query
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function callWith(route, design, query = {}, signal) {
  const { seed, preset, overrides } = design;
  const body = JSON.stringify(route === "recipe" ? overrides : documentOf(design));
  const named = { ...(route !== "recipe" && { seed }), preset, ...query };
  return new Response(await signedIn((client) => client.request(route, named, body, signal)));
}

/** @type {(design: Design, parts: Record<string, string>, signal: AbortSignal) => Promise<Header>} */
export const fetchHeader = (design, parts, signal) =>
  signedIn((client) => client.header(mapOf(design), parts, signal));

/**
 * @param {Design} design
 * @param {Record<string, string>} query
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Chunk>}
 */
export async function* streamChunks(design, query, signal) {
  for (;;) {
    try {
      return yield* connect().chunks(mapOf(design), query, signal);
    } catch (error) {
      await recover(error, true);
    }
  }
}
