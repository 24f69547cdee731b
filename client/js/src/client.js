// Calls a server's web port, and tries again where that may help.
import { decodeChunk } from "./chunk.js";
import { readDelimited } from "./protobuf.js";

/** @import {Chunk, Decoder} from "./chunk.js" */
/** @import {Coord, Header} from "./header.js" */

/**
 * @typedef {object} ClientOptions
 * @property {string} server The address of `terraced --web`, such as "http://127.0.0.1:9480".
 * @property {string} [token] For a server with `--tokens`.
 * @property {number} [attempts] How often a request is tried. Default 8, over about half a minute.
 * @property {number} [timeoutMs] How long the server may be silent. Default 60,000.
 * @property {Decoder} [decoder] With it, chunks come in the compact encoding.
 */
/**
 * @typedef {{id?: string | number | bigint, shape?: object, remove?: object, place?: object}} Edit
 *   As in a file of edits.
 * @typedef {{seed: string | number | bigint, preset?: string, recipe?: object, edits?: Edit[]}} MapRef
 * @typedef {Record<string, string | number | boolean | string[] | undefined>} Query
 *   The parameters of a route.
 */

// Servers and proxies take at least twice this.
const MOST_URL_LENGTH = 4000;
export const MOST_BODY_BYTES = 512 << 10;
const RETRIED_STATUSES = [0, 408, 429, 502, 503, 504];
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 8000;

export class TerraceError extends Error {
  name = "TerraceError";

  /**
   * @param {string} message The server's own, if it answered.
   * @param {number} status Of HTTP, or 0 with no whole answer.
   * @param {number} retryAfterMs
   */
  constructor(message, status, retryAfterMs = 0) {
    super(message);
    this.status = status;
    this.retryAfterMs = retryAfterMs;
  }
}

/** @type {(key: string, value: unknown) => unknown} */
const withCamelCase = (_, value) =>
  value instanceof Object && !Array.isArray(value)
    ? Object.fromEntries(
        Object.entries(value).map(([key, each]) => [
          key.replace(/_(.)/g, (_, letter) => letter.toUpperCase()),
          each,
        ]),
      )
    : value;

/**
 * Throws for a number that JSON would spoil.
 * @param {unknown} value
 * @returns {string} Ids that are bigints become text.
 */
export function toJson(value) {
  return JSON.stringify(value, (key, each) => {
    if (typeof each === "number" && !(Math.abs(each) <= Number.MAX_SAFE_INTEGER)) {
      throw new TypeError(`${key} is ${each}; it must be finite, and text if it has over 15 digits.`);
    }
    return typeof each === "bigint" ? String(each) : each;
  });
}

export class Client {
  #options;

  /** @param {ClientOptions} options */
  constructor(options) {
    if (!/^https?:\/\//i.test(options.server)) {
      throw new TypeError(`server is "${options.server}"; it must be like http://127.0.0.1:9480`);
    }
    this.#options = options;
  }

  /**
   * @param {MapRef} map
   * @param {Query} [parts]
   * @param {AbortSignal} [signal]
   * @returns {Promise<Header>}
   */
  header(map, parts, signal) {
    return this.query("header", { ...map, edits: [] }, parts, signal);
  }

  /**
   * @param {MapRef} map
   * @param {Coord} at
   * @param {Query} [query] Its `lod` and parts.
   * @param {AbortSignal} [signal]
   * @returns {Promise<Chunk>}
   */
  async chunk(map, { x, z }, query, signal) {
    const named = this.#name("chunk", map, { at: `${x},${z}`, ...this.#encoded(query) });
    return decodeChunk(await this.request("chunk", ...named, signal), this.#options.decoder);
  }

  /**
   * Streams a finite map, or some `chunks` of any. A stream that breaks is resumed.
   * @param {MapRef} map
   * @param {Query} [query]
   * @param {AbortSignal} [signal]
   * @returns {AsyncGenerator<Chunk>}
   */
  async *chunks(map, query, signal) {
    for (let done = 0, attempt = 1; ; ++attempt) {
      const named = this.#name("map", map, { ...this.#encoded(query), skip_chunks: done || undefined });
      const exchange = this.#open("map", ...named, signal);
      try {
        for await (const message of readDelimited(async () => (await exchange.next()).value)) {
          signal?.throwIfAborted();
          if (message.has(3)) return;
          if (!message.has(2)) continue;
          [done, attempt] = [done + 1, 1];
          yield decodeChunk(message.bytes(2), this.#options.decoder);
        }
        throw new TerraceError("The map broke off before its end.", 0);
      } catch (error) {
        await this.#pause(error, attempt);
      } finally {
        await exchange.return(undefined);
      }
    }
  }

  /**
   * @param {"header" | "surface" | "places" | "features" | "reach"} route
   * @param {MapRef} map
   * @param {Query} [query]
   * @param {AbortSignal} [signal]
   * @returns {Promise<any>} The route's JSON, with its keys in camel case.
   */
  async query(route, map, query, signal) {
    const bytes = await this.request(route, ...this.#name(route, map, query), signal);
    return JSON.parse(new TextDecoder().decode(bytes), withCamelCase);
  }

  /**
   * @param {string} route Any under /v1.
   * @param {Query} [query]
   * @param {string | Blob} [body] Makes it a POST.
   * @param {AbortSignal} [signal]
   * @returns {Promise<Uint8Array<ArrayBuffer>>}
   */
  async request(route, query, body, signal) {
    for (let attempt = 1; ; ++attempt) {
      try {
        const parts = [];
        for await (const part of this.#open(route, query, body, signal)) parts.push(part);
        return new Uint8Array(await new Blob(parts).arrayBuffer());
      } catch (error) {
        await this.#pause(error, attempt);
      }
    }
  }

  /** @type {(query?: Query) => Query} */
  #encoded = (query) => ({ ...query, encoding: this.#options.decoder && "compact" });

  /** @type {(route: string, query?: Query) => string} */
  #url = (route, query = {}) => {
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      [value ?? []].flat().map((each) => [name, String(each)]),
    );
    return `${this.#options.server.replace(/\/+$/, "")}/v1/${route}?${new URLSearchParams(pairs)}`;
  };

  /**
   * The recipe and edits go in the URL if they fit, so that caches can keep the answer.
   * @param {string} route
   * @param {MapRef} map
   * @param {Query} [query]
   * @returns {[Query, string | undefined]} The parameters, and the body.
   */
  #name(route, { seed, preset, recipe, edits }, query) {
    const body = toJson({ ...recipe, ...(edits?.length && { edits }) });
    if (body.length > MOST_BODY_BYTES) {
      const what = `The recipe and ${edits?.length ?? 0} edits${query?.at ? ` of chunk ${query.at}` : ""}`;
      throw new TerraceError(`${what} take ${body.length} bytes; a request holds ${MOST_BODY_BYTES}.`, 413);
    }
    toJson({ seed });
    const named = { seed: String(seed ?? ""), preset, ...query };
    const whole = body === "{}" ? named : { ...named, body };
    return this.#url(route, whole).length <= MOST_URL_LENGTH ? [whole, undefined] : [named, body];
  }

  /**
   * @param {string} route
   * @param {Query | undefined} query
   * @param {string | Blob | undefined} body
   * @param {AbortSignal | undefined} signal
   * @returns {AsyncGenerator<Uint8Array<ArrayBuffer>, undefined>} The bytes of one attempt.
   */
  async *#open(route, query, body, signal) {
    const { server, token, timeoutMs = 60_000 } = this.#options;
    const exchange = new AbortController();
    const abort = () => exchange.abort();
    /** @type {<T>(step: Promise<T>) => Promise<T>} */
    const patiently = (step) => {
      const timer = setTimeout(abort, timeoutMs);
      return step
        .catch(() => {
          signal?.throwIfAborted();
          // A browser does not say when it was CORS that stopped a request.
          const elsewhere = globalThis.location && location.origin !== new URL(server).origin;
          const advice = elsewhere ? ` Does it have --allow-origin ${location.origin}?` : "";
          throw new TerraceError(`The server at ${server} does not answer.${advice}`, 0);
        })
        .finally(() => clearTimeout(timer));
    };
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    try {
      const response = await patiently(
        fetch(this.#url(route, query), {
          method: body === undefined ? "GET" : "POST",
          headers: token ? { Authorization: `Bearer ${token}` } : {},
          body,
          signal: exchange.signal,
        }),
      );
      if (!response.ok) {
        const { status, headers } = response;
        const words = (await patiently(response.text())).trim();
        const wait = 1000 * Number(headers.get("Retry-After")) || 0;
        throw new TerraceError(words || `The server answered with status ${status}.`, status, wait);
      }
      const reader = response.body?.getReader();
      for (let part; reader && !(part = await patiently(reader.read())).done; ) yield part.value;
    } finally {
      signal?.removeEventListener("abort", abort);
      abort();
    }
  }

  /**
   * Waits before another attempt, or throws the error if there is to be none.
   * @param {unknown} error
   * @param {number} attempt
   */
  async #pause(error, attempt) {
    const passing = error instanceof TerraceError && RETRIED_STATUSES.includes(error.status);
    if (!passing || attempt >= (this.#options.attempts ?? 8)) throw error;
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** (attempt - 1), LONGEST_PAUSE_MS);
    const wait = Math.max(error.retryAfterMs, pause) * (1 + Math.random() / 4);
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
}
