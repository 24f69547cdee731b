// Keeps the chunks on show in step with the design and the camera. One request runs at a time.
import { atLod, chunkKey } from "terrace-client";
import { callWith, fetchHeader, streamChunks } from "./api.js";
import { same } from "./design.js";
import { differingEdits } from "./edits.js";
import { rectText } from "./rects.js";

/** @import {Design, Recipe} from "./design.js" */
/** @import {View} from "./view.js" */
/** @import {Chunk, Coord, Header} from "terrace-client" */

/** @import {Edit} from "./edits.js" */
/**
 * @typedef {object} Job One map.
 * @property {Design} design With the edits that the chunks on show include.
 * @property {Edit[]} edits Those that they should.
 * @property {Record<string, string>} query
 * @property {boolean} roaming
 * @property {Header} [header]
 * @property {boolean} [failed]
 */
/** @typedef {{loaded: () => void, failed: (error: Error) => void}} Listener */

// A map of more chunks than this is loaded around the camera, like an endless one.
const MOST_WHOLE_CHUNKS = 150;
const CHUNK_SPACINGS = 64;
const BLOCK_SIDE = 4;
// While a slider moves, a map this young is left to finish, so that there is always one to see.
const PATIENCE_MS = 400;

/**
 * @param {Coord[]} coords Along x, and then z.
 * @returns {Coord[][]} Those that lie side by side along x.
 */
function runsOf(coords) {
  /** @type {Coord[][]} */
  const runs = [];
  for (const at of coords) {
    const last = runs.at(-1)?.at(-1);
    if (last?.z === at.z && last.x + 1 === at.x) runs.at(-1)?.push(at);
    else runs.push([at]);
  }
  return runs;
}

export class Loader {
  /** @type {Job | undefined} */ #job;
  /** @type {AbortController | undefined} */ #running;
  #started = 0;
  #stale = false;
  #view;
  #listener;

  /**
   * @param {View} view
   * @param {Listener} listener Hears how the latest design fared.
   */
  constructor(view, listener) {
    this.#view = view;
    this.#listener = listener;
  }

  /**
   * @param {Design} design
   * @param {Recipe} recipe The design, laid over its preset.
   * @param {boolean} navigation
   */
  load(design, recipe, navigation) {
    const side = CHUNK_SPACINGS * recipe.point_spacing;
    const roaming =
      recipe.endless || (recipe.width / side + 1) * (recipe.depth / side + 1) > MOST_WHOLE_CHUNKS;
    /** @type {Record<string, string>} */
    const query = navigation && !recipe.endless ? { navigation: "true" } : {};
    const job = this.#job;
    const editsOnly =
      job &&
      !job.failed &&
      !same(job.edits, design.edits) &&
      same([{ ...job.design, edits: [] }, job.query], [{ ...design, edits: [] }, query]);
    if (editsOnly) {
      job.edits = design.edits;
    } else {
      this.#job = { design, edits: design.edits, roaming, query };
      const running = this.#running;
      setTimeout(() => running?.abort(), this.#started + PATIENCE_MS - performance.now());
    }
    this.#wake();
  }

  // Call when the camera has moved.
  moved() {
    if (this.#job?.roaming && this.#job.header) this.#wake();
  }

  async #wake() {
    this.#stale = true;
    if (this.#running) return;
    while (this.#stale && this.#job) {
      this.#stale = false;
      const job = this.#job;
      const { signal } = (this.#running = new AbortController());
      this.#started = performance.now();
      try {
        const header = await this.#run(job, signal);
        if (this.#stale) continue;
        this.#listener.loaded();
        this.#view.done(header);
      } catch (error) {
        job.failed = true;
        if (job === this.#job) this.#listener.failed(/** @type {Error} */ (error));
      }
    }
    this.#running = undefined;
  }

  /**
   * @param {Job} job
   * @param {AbortSignal} signal
   * @returns {Promise<Header>}
   */
  async #run(job, signal) {
    const header = job.header ?? (await this.#begin(job, signal));
    await this.#applyEdits(job, header, signal);
    if (!job.roaming) {
      this.#view.prune((owner) => owner === header);
      return header;
    }
    for (let block; (block = this.#nextBlock(header));) {
      await this.#fetch(job, header, block, signal);
      if (job !== this.#job) break;
      await this.#applyEdits(job, header, signal);
    }
    const { x, z, radius, lod } = this.#view.focus(header);
    // The slack keeps a small pan back and forth from fetching the same chunks again.
    this.#view.prune(
      (owner, { coord, lod: own }) =>
        owner === header &&
        own === lod &&
        Math.hypot(coord.x + 0.5 - x, coord.z + 0.5 - z) < radius + 2.5,
    );
    return header;
  }

  /**
   * Fetches the chunks on show that new or withdrawn edits reach, and swaps them in together.
   * @param {Job} job
   * @param {Header} header
   * @param {AbortSignal} signal
   */
  async #applyEdits(job, header, signal) {
    if (job.edits === job.design.edits) return;
    const design = { ...job.design, edits: job.edits };
    const edits = differingEdits(job.design.edits, job.edits);
    const response = await callWith("reach", { ...design, edits }, {}, signal);
    /** @type {Coord[]} */
    const reached = (await response.json()).chunks;
    /** @type {Chunk[]} */
    const chunks = [];
    for (const run of runsOf(reached.filter((at) => this.#view.has(header, at, 0)))) {
      const query = { ...job.query, chunks: rectText(run) };
      for await (const chunk of streamChunks(design, query, signal)) chunks.push(chunk);
    }
    for (const chunk of chunks) this.#view.add(header, chunk);
    // Far chunks are then missing, and so are fetched again.
    this.#view.prune((_, chunk) => chunk.lod === 0);
    job.design = design;
  }

  /**
   * Fetches the header, and all the chunks of a map that is shown whole.
   * @param {Job} job
   * @param {AbortSignal} signal
   * @returns {Promise<Header>}
   */
  async #begin(job, signal) {
    const header = (job.header = await fetchHeader(job.design, job.query, signal));
    this.#view.begin(header, job.roaming);
    if (!job.roaming) await this.#fetch(job, header, {}, signal);
    return header;
  }

  /**
   * @param {Job} job
   * @param {Header} header
   * @param {Record<string, string>} region
   * @param {AbortSignal} signal
   */
  async #fetch(job, header, region, signal) {
    // Far chunks have no navigation.
    const query = region.lod ? region : { ...job.query, ...region };
    for await (const chunk of streamChunks(job.design, query, signal)) this.#view.add(header, chunk);
  }

  /**
   * @param {Header} header
   * @returns {Record<string, string> | undefined} The `chunks` and `lod` that are missing in the
   *   block of the nearest missing one.
   */
  #nextBlock(header) {
    const { x, z, radius, lod } = this.#view.focus(header);
    const { min, max } = atLod(header.bounds, lod);
    /** @type {(at: Coord) => number} */
    const distance = (at) => Math.hypot(at.x + 0.5 - x, at.z + 0.5 - z);
    /** @type {Coord[]} */
    const missing = [];
    for (let j = Math.max(min.z, Math.floor(z - radius)); j <= Math.min(max.z, z + radius); ++j) {
      for (let i = Math.max(min.x, Math.floor(x - radius)); i <= Math.min(max.x, x + radius); ++i) {
        const at = { x: i, z: j };
        if (distance(at) <= radius + 0.5 && !this.#view.has(header, at, lod)) missing.push(at);
      }
    }
    missing.sort((a, b) => distance(a) - distance(b));
    /** @type {(at: Coord) => string} */
    const block = (at) =>
      chunkKey({ x: Math.floor(at.x / BLOCK_SIDE), z: Math.floor(at.z / BLOCK_SIDE) });
    if (missing.length === 0) return undefined;
    const chunks = rectText(missing.filter((at) => block(at) === block(missing[0])));
    return { chunks, ...(lod > 0 && { lod: String(lod) }) };
  }
}
