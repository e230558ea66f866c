// Prints `task<tab>subject<tab>nanoseconds` for each kernel, length and way to call it.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';

const [binding = '', peer = ''] = process.argv.slice(2);
const LENGTHS = [16, 64, 256, 1024, 4096, 2 ** 20];
const ROUNDS = 25;

/** @param {string} backend */
function bound(backend) {
  process.env.EA_BACKEND = backend;
  return import(`${pathToFileURL(binding).href}?${backend}`);
}
const [native, wasm] = [await bound('native'), await bound('wasm')];
const napi = { exports: {} };
process.dlopen(napi, peer);

const loops = {
  /** @type {(a: any, b: any) => number} */
  dot(a, b) {
    let total = 0;
    for (let i = 0; i < a.length; i++) total += a[i] * b[i];
    return total;
  },
  /** @type {(x: any, y: any, a: number) => void} */
  saxpy(x, y, a) {
    for (let i = 0; i < x.length; i++) y[i] += a * x[i];
  },
  /** @type {(text: Uint8Array, wanted: number) => number} */
  scan(text, wanted) {
    for (let i = 0; i < text.length; i++) if (text[i] === wanted) return i;
    return -1;
  },
  /** @type {(x: any, y: any) => unknown} */
  blurInto(x, y) {
    for (let i = 1; i + 1 < x.length; i++) y[i] = (x[i - 1] + x[i] + x[i + 1]) * (1 / 3);
    return y;
  },
};

/** @type {(Type: any, length: number) => any} */
const plain = (Type, length) => new Type(length);

/** @type {[subject: string, functions: any, make: typeof plain][]} */
const SUBJECTS = [
  ['native', native, plain],
  ['napi-rs', napi.exports, plain],
  ['wasm, alloc', wasm, wasm.alloc],
  ['wasm, copies', wasm, plain],
  ['JavaScript', loops, plain],
];

/** @type {Record<string, (make: typeof plain, length: number) => unknown[]>} */
const ARGUMENTS = {
  dot: (make, n) => [make(Float32Array, n).fill(0.5), make(Float32Array, n).fill(4)],
  saxpy: (make, n) => [make(Float32Array, n).fill(0.5), make(Float32Array, n).fill(4), 2],
  scan: (make, n) => [make(Uint8Array, n).fill(10, -1), 10],
  blurInto: (make, n) => [make(Float32Array, n).fill(3), make(Float32Array, n)],
};

/**
 * A loop of its own, so that the engine sees one callee, as it would in a program.
 * @type {(label: string, call: Function, args: unknown[]) => (times: number) => number}
 */
function timer(label, call, args) {
  const names = args.map((_, at) => `a${at}`).join(', ');
  const body = `// ${label}
    const start = process.hrtime.bigint();
    for (let i = 0; i < times; i++) globalThis.kept = call(${names}) === 1;
    return Number(process.hrtime.bigint() - start) / times;`;
  const loop = new Function(`call, ${names}, times`, body);
  return (times) => loop(call, ...args, times);
}

for (const [name, argumentsFor] of Object.entries(ARGUMENTS)) {
  for (const length of LENGTHS) {
    const task = `${name.replace('Into', '')}, ${length === 2 ** 20 ? '1M' : length} elements`;
    const own = SUBJECTS.filter(([, functions]) => functions[name]).map(
      ([subject, functions, make]) => {
        const args = argumentsFor(make, length);
        const outcome = [functions[name](...args), ...args];
        return { subject, outcome, time: timer(task + subject, functions[name], args) };
      },
    );
    for (const { outcome } of own) assert.deepEqual(outcome, own[0]?.outcome);
    const times = Math.ceil(4e6 / (length + 200));
    for (let round = 0; round < ROUNDS; round++) {
      for (const { subject, time } of own) console.log([task, subject, time(times)].join('\t'));
    }
  }
}
