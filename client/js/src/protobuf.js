// As much of protobuf's wire format as a chunk needs.

export class Reader {
  at = 0;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  /** @returns {boolean} */
  get done() {
    return this.at >= this.bytes.length;
  }

  /** @returns {number} Exact up to 2^53. */
  varint() {
    for (let value = 0, weight = 1; ; weight *= 128) {
      const [byte] = this.take(1);
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  /**
   * @param {number} count
   * @returns {Uint8Array}
   */
  take(count) {
    if (!(this.at + count <= this.bytes.length)) throw new Error("A chunk is cut short.");
    return this.bytes.subarray(this.at, (this.at += count));
  }
}

// A message's fields by number. One that is absent reads as 0, or as no bytes.
export class Fields {
  /** @type {Map<number, number>} */ #numbers = new Map();
  /** @type {Map<number, Uint8Array>} */ #bytes = new Map();

  /** @param {Uint8Array} message */
  constructor(message) {
    for (const from = new Reader(message); !from.done; ) {
      const tag = from.varint();
      const type = tag & 7;
      if (type === 0) this.#numbers.set(tag >>> 3, from.varint());
      else if (type === 2) this.#bytes.set(tag >>> 3, from.take(from.varint()));
      else if (type === 1 || type === 5) this.#bytes.set(tag >>> 3, from.take(type === 1 ? 8 : 4));
      else throw new Error("This is not a chunk.");
    }
  }

  /** @type {(field: number) => boolean} */
  has = (field) => this.#bytes.has(field);
  /** @type {(field: number) => number} */
  number = (field) => this.#numbers.get(field) ?? 0;
  /** @type {(field: number) => number} */
  signed = (field) => (this.number(field) >>> 1) ^ -(this.number(field) & 1);
  /** @type {(field: number) => Uint8Array} */
  bytes = (field) => this.#bytes.get(field) ?? new Uint8Array(0);
  /** @type {(field: number) => Fields} */
  message = (field) => new Fields(this.bytes(field));

  /**
   * A field may start at any byte, and a typed array only at a multiple of its size. So this copies.
   * @template T
   * @param {number} field
   * @param {new (buffer: ArrayBuffer) => T} Kind
   * @returns {T}
   */
  array(field, Kind) {
    return new Kind(new Uint8Array(this.bytes(field)).buffer);
  }
}

/**
 * Yields each message of a stream in which it follows its length, as a varint.
 * @param {() => Promise<Uint8Array | undefined>} read Gives the next bytes, or nothing at the end.
 * @returns {AsyncGenerator<Fields>}
 */
export async function* readDelimited(read) {
  let pending = new Uint8Array(0);
  for (let part; (part = await read()); ) {
    const joined = new Uint8Array(pending.length + part.length);
    joined.set(pending);
    joined.set(part, pending.length);
    pending = joined;
    // The length is whole once one of its bytes lacks the top bit.
    while (pending.subarray(0, 5).some((byte) => byte < 128)) {
      const from = new Reader(pending);
      const length = from.varint();
      if (from.at + length > pending.length) break;
      yield new Fields(from.take(length));
      pending = pending.subarray(from.at);
    }
  }
}
