// Arrays of structs. Inside a call, one is just its bytes.
import { fromItems, unusual, zeros } from './arrays.mjs';
import { check, describe, refusal, U8, wrongType } from './elements.mjs';
import { bufferOf, lengthOf, offsetOf } from './views.mjs';
/** @import { Element } from './elements.mjs' */

/** The method that gives a struct array's bytes, to any module that knows its layout. */
const BYTES = Symbol.for('ea.struct.bytes');

/** @typedef {Element<Uint8Array> & { Class: any }} Struct */

/**
 * @param {string} name
 * @param {string} className
 * @param {number} size
 * @param {number} alignment
 * @param {readonly (readonly [name: string, offset: number, element: Element])[]} fields
 * @returns {Struct}
 */
export function struct(name, className, size, alignment, fields) {
  /** @type {Element<Uint8Array>} */
  const element = {
    ...U8,
    name,
    layout: `${name}{${fields.map(([key, , each]) => `${key}:${each.layout ?? each.name}`)}}`,
    size,
    units: size,
    flawOf(value) {
      if (typeof value !== 'object' || value === null) return wrongType('an object', value);
      for (const [key, , each] of fields) {
        const flaw = each.flawOf(value[key]);
        if (flaw) return { ...flaw, text: `.${key}${flaw.text}` };
      }
      return undefined;
    },
    read(view, at) {
      /** @type {Record<string, unknown>} */
      const value = {};
      for (const [key, offset, each] of fields) value[key] = each.read(view, at + offset);
      return value;
    },
    write(view, at, value) {
      for (const [key, offset, each] of fields) each.write(view, at + offset, value[key]);
    },
    spares: [],
  };
  return { ...element, Class: classOf(element, className, alignment) };
}

/**
 * @param {Element<Uint8Array>} element
 * @param {string} name
 * @param {number} alignment
 */
function classOf(element, name, alignment) {
  const { size } = element;
  class StructArray {
    static BYTES_PER_ELEMENT = size;
    #bytes;
    /** @type {DataView | undefined} */
    #view;

    /**
     * @param {any} source
     * @param {number} [length]
     */
    constructor(source = 0, byteOffset = 0, length = undefined) {
      if (typeof source === 'number') {
        this.#bytes = zeros(element, checkLength(source, `${name}: the length`), name);
      } else if (Object.prototype.toString.call(source).endsWith('ArrayBuffer]')) {
        if (byteOffset % alignment !== 0) {
          throw new RangeError(`${name}: the offset must be a multiple of ${alignment}`);
        }
        const count = length ?? (source.byteLength - byteOffset) / size;
        if (!Number.isInteger(count)) {
          throw new RangeError(`${name}: ${count} is no whole number of ${size}-byte elements`);
        }
        this.#bytes = new Uint8Array(source, byteOffset, count * size);
      } else {
        this.#bytes = fromItems([...source], element, `${name}: the items`);
      }
    }

    get length() {
      return this.#bytes.length / size;
    }

    get buffer() {
      return this.#bytes.buffer;
    }

    get byteOffset() {
      return this.#bytes.byteOffset;
    }

    get byteLength() {
      return this.#bytes.length;
    }

    get [Symbol.toStringTag]() {
      return name;
    }

    /** @param {number} index */
    get(index) {
      return element.read(this.#viewFor(index), index * size);
    }

    /**
     * @param {number} index
     * @param {unknown} item
     */
    set(index, item) {
      check(item, element, `${name}: the item`);
      element.write(this.#viewFor(index), index * size, item);
    }

    subarray(start = 0, end = this.length) {
      const part = this.#bytes.subarray(Math.trunc(start) * size, Math.trunc(end) * size);
      return new StructArray(part.buffer, part.byteOffset, part.length / size);
    }

    *[Symbol.iterator]() {
      for (let index = 0; index < this.length; index++) yield this.get(index);
    }

    /** @param {string} layout */
    [BYTES](layout) {
      return layout === element.layout ? this.#bytes : undefined;
    }

    /** @param {number} index */
    #viewFor(index) {
      if (!Number.isInteger(index) || index < 0 || index >= this.length) {
        throw new RangeError(`${name}: index ${index} is out of range for length ${this.length}`);
      }
      return (this.#view ??= new DataView(this.buffer, this.byteOffset, this.byteLength));
    }
  }
  return Object.defineProperty(StructArray, 'name', { value: name });
}

/**
 * @param {any} length
 * @param {string} subject
 * @returns {number}
 */
export function checkLength(length, subject) {
  if (!Number.isInteger(length)) throw refusal(wrongType('an integer', length), subject);
  if (length < 0) throw new RangeError(`${subject} must not be negative, but is ${length}`);
  return length;
}

/**
 * Accepts an array of structs, and gives its bytes.
 * @param {any} value
 * @param {Struct} element
 * @param {string} subject
 * @param {boolean} isWritten
 * @returns {Uint8Array}
 */
export function bytesOf(value, element, subject, isWritten) {
  if (!isWritten && Array.isArray(value)) return fromItems(value, element, subject);
  const bytes = value?.[BYTES]?.(element.layout);
  if (bytes) return unusual(bytes, element, subject, '');
  const wanted = `of type ${element.Class.name}${isWritten ? '' : ' or a plain array'}`;
  const other = value?.[BYTES] ? ', which holds another struct' : '';
  throw new TypeError(`${subject} must be ${wanted}, but is ${describe(value)}${other}`);
}

/**
 * How many structs those bytes hold.
 * @param {Uint8Array} bytes
 * @param {Struct} element
 */
export function countOf(bytes, element) {
  return Math.floor(lengthOf(bytes) / element.size);
}

/**
 * The array of structs that lies in those bytes.
 * @param {Uint8Array} bytes
 * @param {Struct} element
 */
export function structsIn(bytes, element) {
  return new element.Class(bufferOf(bytes), offsetOf(bytes), countOf(bytes, element));
}
