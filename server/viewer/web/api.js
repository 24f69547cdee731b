// Calls the server's HTTP routes, asking for a token and waiting out refusals as needed.
import { documentOf } from "./design.js";
import { byId } from "./dom.js";
import { readMessages } from "./wire.js";

/** @import {Design} from "./design.js" */
/** @import {Message} from "./wire.js" */

const MOST_ATTEMPTS = 6;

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

/**
 * Throws the server's message if it refuses.
 * @param {string} route
 * @param {Record<string, string>} query
 * @param {RequestInit} init
 * @returns {Promise<Response>}
 */
export async function call(route, query = {}, init = {}) {
  for (let attempt = 1; ; ++attempt) {
    const token = sessionStorage.getItem("token");
    const response = await fetch(`v1/${route}?${new URLSearchParams(query)}`, {
      ...init,
      headers: token ? { Authorization: `Bearer ${token}` } : {},
    }).catch((error) => {
      throw init.signal?.aborted ? error : new Error("The server does not answer.");
    });
    if (response.ok) return response;
    const message = (await response.text()).trim() || `The server answered with status ${response.status}.`;
    const pause = Number(response.headers.get("Retry-After"));
    if (response.status === 401) {
      await signIn(message);
    } else if (pause > 0 && attempt < MOST_ATTEMPTS) {
      await new Promise((resolve) => setTimeout(resolve, pause * 1000));
    } else {
      throw new Error(message);
    }
  }
}

/**
 * @param {string} route
 * @param {Design} design
 * @param {Record<string, string>} query
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export function callWith(route, design, query = {}, signal) {
  const { seed, preset, overrides } = design;
  const document = route === "recipe" ? overrides : documentOf(design);
  const body = new Blob([JSON.stringify(document)], { type: "application/json" });
  return call(
    route,
    { ...(route !== "recipe" && { seed }), preset, ...query },
    { method: "POST", body, signal },
  );
}

/**
 * @param {Design} design
 * @param {Record<string, string>} query
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Message>}
 */
export async function* streamMap(design, query, signal) {
  const { body } = await callWith("map", design, query, signal);
  for await (const message of body ? readMessages(body) : []) {
    signal.throwIfAborted();
    if (message.summary) return;
    yield message;
  }
  throw new Error("The map broke off before its end.");
}
