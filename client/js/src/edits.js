// A world's edits, each with the chunks that the server says it reaches. A list never changes.
import { toJson } from "./client.js";
import { covered, meet } from "./rings.js";

/** @import {Edit} from "./client.js" */
/** @import {Rect} from "./header.js" */
/** @import {Square} from "./rings.js" */
/** @typedef {Rect & {id: string, mostLod: number}} Reach */
/** @typedef {{edit: Edit, bytes: number, reach?: Reach}} Entry One that lies off the map has no reach. */

// These keep a request for reaches within the server's limits.
const MOST_BATCH_EDITS = 128;
const MOST_BATCH_BYTES = 100_000;

/**
 * @param {Entry} entry
 * @param {Square} square A far chunk's faces stick out by under a sixteenth of it.
 * @returns {boolean}
 */
export function shows({ reach }, square) {
  if (!reach || reach.mostLod < square.lod) return false;
  return meet(reach, covered(square, square.lod === 0 ? 0 : Math.max(1, 2 ** square.lod / 16)));
}

/**
 * @param {Edit["id"]} id
 * @returns {bigint}
 */
function readId(id) {
  if (/^\d+$/.test(String(id)) && (typeof id !== "number" || Number.isSafeInteger(id))) {
    return BigInt(String(id));
  }
  throw new TypeError(`An edit's id is ${id}; it must be a whole number, as text if it is large.`);
}

export class EditList {
  /** @type {Map<string, Entry>} */ #entries = new Map();
  #lastId = 0n;

  /** @returns {Edit[]} */
  get all() {
    return Array.from(this.#entries.values(), ({ edit }) => edit);
  }

  /** @type {(square: Square) => Edit[]} */
  showing = (square) =>
    [...this.#entries.values()].filter((entry) => shows(entry, square)).map(({ edit }) => edit);

  /**
   * Throws if the edits that reach some chunk would not fit a request, which could then never load.
   * @param {number} room In bytes.
   */
  checkFits(room) {
    /** @type {Map<string, number>} */
    const totals = new Map();
    for (const { reach, bytes } of this.#entries.values()) {
      for (let z = reach?.min.z ?? 0; reach && z <= reach.max.z; ++z) {
        for (let x = reach.min.x; x <= reach.max.x; ++x) {
          const total = (totals.get(`${x},${z}`) ?? 0) + bytes;
          totals.set(`${x},${z}`, total);
          if (total > room) throw new RangeError(`The edits of chunk ${x},${z} take over ${room} bytes; withdraw some.`);
        }
      }
    }
  }

  /**
   * @param {Edit[]} added One with no id gets the next. One with a known id takes that edit's place.
   * @param {Edit["id"][]} withdrawn
   * @param {(edits: Edit[]) => Promise<Reach[]>} findReaches
   * @returns {Promise<{list: EditList, changed: Entry[], ids: string[]}>}
   */
  async changedBy(added, withdrawn, findReaches) {
    const list = new EditList();
    list.#entries = new Map(this.#entries);
    const given = added.flatMap(({ id }) => (id === undefined ? [] : readId(id)));
    list.#lastId = given.reduce((most, id) => (id > most ? id : most), this.#lastId);
    /** @type {(Edit & {id: string})[]} */
    const edits = added.map((edit) => ({
      ...edit,
      id: String(edit.id === undefined ? ++list.#lastId : readId(edit.id)),
    }));
    const ids = edits.map(({ id }) => id);
    if (new Set(ids).size < ids.length) throw new TypeError("Two of the edits have the same id.");

    /** @type {Entry[]} */
    const changed = [];
    for (const id of [...withdrawn.map((each) => String(readId(each))), ...ids]) {
      const old = list.#entries.get(id);
      if (old) changed.push(old);
      list.#entries.delete(id);
    }
    while (edits.length > 0) {
      let [count, bytes] = [0, 0];
      while (count < Math.min(edits.length, MOST_BATCH_EDITS) && bytes < MOST_BATCH_BYTES) {
        bytes += toJson(edits[count++]).length;
      }
      const batch = edits.splice(0, count);
      const reaches = await findReaches(batch);
      for (const edit of batch) {
        const entry = { edit, bytes: toJson(edit).length + 1, reach: reaches.find(({ id }) => id === edit.id) };
        list.#entries.set(edit.id, entry);
        changed.push(entry);
      }
    }
    return { list, changed, ids };
  }
}
