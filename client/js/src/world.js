// Keeps the chunks around a player, with the game's edits in them.
//
// Positions are the scene's, which are the map's until the origin is moved. Edits, queries and the
// header always use the map's.
import { Client, MOST_BODY_BYTES, toJson } from "./client.js";
import { EditList, shows } from "./edits.js";
import { groundAt } from "./ground.js";
import { makeCollider, makeInstances, makeMesh } from "./mesh.js";
import { Rings, covered, meet } from "./rings.js";

/** @import {Chunk} from "./chunk.js" */
/** @import {ClientOptions, Edit, MapRef, Query} from "./client.js" */
/** @import {Ground} from "./ground.js" */
/** @import {Coord, Header, Vector} from "./header.js" */
/** @import {Catalog, Collider, Instance, RenderMesh} from "./mesh.js" */
/** @import {Square} from "./rings.js" */

/**
 * @typedef {{geometry?: boolean, colors?: boolean, placements?: boolean, navigation?: boolean,
 *   collision?: boolean}} Parts The first three are on by default.
 * @typedef {ClientOptions & MapRef & {radius?: number, farRadius?: number, parts?: Parts,
 *   map_id?: string}} WorldOptions A file of edits can be spread into them.
 * @typedef {{removed: Chunk[], added: Chunk[]}} Changes Apply both within one frame, `removed` first.
 */

// Browsers open this many connections to a server.
const PARALLEL_REQUESTS = 6;
// In chunks, as for ExploreWorld.
const MOST_RADIUS = 16;
const MOST_FAR_RADIUS = 1024;

export class World {
  /** @type {Map<string, Chunk>} Those that are held, by key. */ chunks = new Map();
  /** @type {Coord} The point of the map that is the scene's origin. */ origin = { x: 0, z: 0 };
  #client;
  #map;
  #parts;
  #player = { x: 0, z: 0 };
  #rings = new Rings();
  #edits = new EditList();
  /** @type {Promise<unknown>} */ #queue = Promise.resolve();

  /**
   * Rejects if the server refuses the map or one of the edits.
   * @param {WorldOptions} options
   * @returns {Promise<World>} With no chunks yet.
   */
  static async open(options) {
    if (options.recipe && "edits" in options.recipe) throw new TypeError("Give edits beside the recipe.");
    const client = new Client(options);
    const world = new World(client, await client.header(options, options.parts), options);
    const { mapId } = world.header;
    if (options.map_id && options.map_id.toLowerCase() !== mapId) {
      throw new Error(`The edits are for the map ${options.map_id}, and this is ${mapId}.`);
    }
    await world.edit({ add: options.edits });
    return world;
  }

  /**
   * @private
   * @param {Client} client
   * @param {Header} header
   * @param {WorldOptions} options
   */
  constructor(client, header, { seed, preset, recipe, parts, radius, farRadius }) {
    this.#client = client;
    this.#map = { seed, preset, recipe: JSON.parse(toJson(recipe ?? {})) };
    this.#parts = parts;
    this.header = header;
    /** Metres. Within this, the player gets ordinary chunks. */
    this.radius = radius ?? 1.5 * header.chunkSize;
    /** Metres. From there to this, it gets far ones. */
    this.farRadius = farRadius ?? 0;
  }

  /** @returns {Edit[]} Save them as `{"edits": […]}`, and give them to `open` next time. */
  get edits() {
    return this.#edits.all;
  }

  /** @type {(x: number, z: number) => Coord} */
  toMap = (x, z) => ({ x: x + this.origin.x, z: z + this.origin.z });
  /** @type {(point: Vector) => Vector} */
  fromMap = ({ x, y, z }) => ({ x: x - this.origin.x, y, z: z - this.origin.z });
  /** @type {(chunk: Chunk) => RenderMesh} */
  mesh = (chunk) => makeMesh(this.header, chunk, this.origin);
  /** @type {(chunk: Chunk) => Collider} */
  collider = (chunk) => makeCollider(this.header, chunk, this.origin);
  /** @type {(chunk: Chunk) => Instance[]} */
  instances = (chunk) => makeInstances(this.header, chunk, this.origin);
  /** @type {(x: number, z: number) => Ground | undefined} Nothing where no ordinary chunk is held. */
  groundAt = (x, z) =>
    groundAt(this.header, x + this.origin.x, z + this.origin.z, (key) => this.chunks.get(key));

  /**
   * Says where the player is. `update` does the rest.
   * @param {number} x
   * @param {number} z
   */
  moveTo(x, z) {
    if (!(Math.abs(x) + Math.abs(z) < Infinity)) throw new RangeError(`The player is at ${x}, ${z}.`);
    this.#player = this.toMap(x, z);
  }

  /**
   * Makes the chunk corner nearest to a point the scene's origin, so that floats stay exact there.
   * @param {number} x
   * @param {number} z
   * @returns {Coord} Add this to the position of all that the scene already has.
   */
  moveOrigin(x, z) {
    const { chunkSize } = this.header;
    const [east, south] = [x, z].map((metres) => Math.round(metres / chunkSize) * chunkSize);
    this.origin = this.toMap(east, south);
    return { x: -east, z: -south };
  }

  /**
   * Fetches the nearest few chunks that are missing, and drops those that are no longer needed. If
   * it rejects, nothing has changed, and a later call goes on from there.
   * @returns {Promise<Changes | undefined>} Nothing once the chunks suit the player's position.
   */
  update() {
    return this.#inTurn(async () => {
      const wanted = this.#layRings();
      const missing = wanted.filter(({ key }) => !this.chunks.has(key));
      const added = await this.#fetch(missing.splice(0, PARALLEL_REQUESTS), this.#edits);
      const keys = new Set(wanted.map(({ key }) => key));
      // A chunk stays until all that take its place are there, so the ground has no hole.
      const removed = [...this.chunks.values()].filter(
        (chunk) => !keys.has(chunk.key) && !missing.some((each) => meet(covered(each), covered(chunk))),
      );
      return added.length + removed.length > 0 ? this.#swap(removed, added) : undefined;
    });
  }

  /**
   * Changes the edits, and fetches the chunks that they change. If it rejects, nothing has changed.
   * @param {{add?: Edit[], withdraw?: Edit["id"][]}} change An edit with no id gets the next.
   * @returns {Promise<Changes & {ids: string[]}>} With the ids of the added edits.
   */
  async edit(change) {
    if (!("add" in change || "withdraw" in change)) throw new TypeError("edit takes {add, withdraw}.");
    // The caller may reuse its objects while this waits for its turn.
    const { add = [], withdraw = [] } = JSON.parse(toJson({ add: change.add, withdraw: change.withdraw }));
    return this.#inTurn(async () => {
      const { list, changed, ids } = await this.#edits.changedBy(
        add,
        withdraw,
        async (edits) => (await this.#client.query("reach", { ...this.#map, edits })).edits,
      );
      list.checkFits(MOST_BODY_BYTES - toJson({ ...this.#map.recipe, edits: [] }).length);
      const reached = [...this.chunks.values()].filter((chunk) => changed.some((each) => shows(each, chunk)));
      const fresh = await this.#fetch(reached, list);
      const differs = reached.map(({ hash }, i) => hash !== fresh[i].hash);
      this.#edits = list;
      const [removed, added] = [reached, fresh].map((chunks) => chunks.filter((_, i) => differs[i]));
      return { ...this.#swap(removed, added), ids };
    });
  }

  /**
   * @param {"surface" | "places" | "features"} route
   * @param {Query} query
   * @returns {Promise<any>} The answer about this map, without the edits.
   */
  query(route, query) {
    return this.#client.query(route, this.#map, query);
  }

  /** @returns {Promise<Catalog>} The built-in models, for `makeModel`. */
  async models() {
    return JSON.parse(new TextDecoder().decode(await this.#client.request("models")));
  }

  /**
   * @param {number} player Which of a match's spawns.
   * @returns {Promise<Vector>} That spawn, or else free ground near the middle of the unedited map.
   */
  async findStart(player = 0) {
    const spawn = this.header.match?.spawns[player];
    if (spawn) return this.fromMap(spawn.position);
    for (const chunks of [0.125, 1, 4]) {
      const half = chunks * this.header.chunkSize;
      const { places } = await this.query("places", { area: `${-half},${-half}:${half},${half}`, count: 1 });
      if (places.length > 0) return this.fromMap(places[0].position);
    }
    return this.fromMap({ x: 0, y: this.header.levels[0].height, z: 0 });
  }

  /** @returns {Square[]} */
  #layRings() {
    const { chunkSize, overhang, bounds } = this.header;
    const [near, far] = [this.radius / chunkSize, this.farRadius / chunkSize];
    if (!(near >= 0 && near <= MOST_RADIUS && far >= 0 && far <= MOST_FAR_RADIUS)) {
      throw new RangeError(
        `radius must be 0 to ${MOST_RADIUS * chunkSize}, and farRadius 0 to ${MOST_FAR_RADIUS * chunkSize}.`,
      );
    }
    const player = { x: this.#player.x / chunkSize, z: this.#player.z / chunkSize };
    const radius = near + overhang / chunkSize;
    return this.#rings.lay(player, radius, Math.max(radius, far), bounds, (key) => this.chunks.has(key));
  }

  /**
   * @param {Square[]} squares
   * @param {EditList} edits
   * @returns {Promise<Chunk[]>}
   */
  async #fetch(squares, edits) {
    const chunks = [];
    for (let first = 0; first < squares.length; first += PARALLEL_REQUESTS) {
      const batch = squares.slice(first, first + PARALLEL_REQUESTS).map((square) => {
        const query = square.lod > 0 ? { lod: square.lod } : this.#parts;
        return this.#client.chunk({ ...this.#map, edits: edits.showing(square) }, square.coord, query);
      });
      chunks.push(...(await Promise.all(batch)));
    }
    return chunks;
  }

  /**
   * @param {Chunk[]} removed
   * @param {Chunk[]} added
   * @returns {Changes}
   */
  #swap(removed, added) {
    for (const { key } of removed) this.chunks.delete(key);
    for (const chunk of added) this.chunks.set(chunk.key, chunk);
    return { removed, added };
  }

  /**
   * One step runs at a time, so all held chunks always have the same edits.
   * @template T
   * @param {() => Promise<T>} step
   * @returns {Promise<T>}
   */
  #inTurn(step) {
    const result = this.#queue.then(step);
    this.#queue = result.catch(() => {});
    return result;
  }
}
