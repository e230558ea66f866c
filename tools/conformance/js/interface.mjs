// @ts-nocheck
// What the table cannot say of JavaScript's own values. It runs once on each back end.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { it } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';

const url = process.env.BINDING;
const k = await import(url);
const isWasm = process.env.EA_BACKEND === 'wasm';
const f32 = (...items) => Float32Array.from(items);
const refuses = (call, name, message) => assert.throws(call, { name, message });

it('says which back end it is on', () => assert.equal(k.BACKEND, process.env.EA_BACKEND));

it('takes a plain array as an input, and checks each item', () => {
  assert.equal(k.total([1, 2, 4]), 7);
  assert.equal(k.total([]), 0);
  assert.equal(k.countTrue([true, false, true]), 2);
  assert.equal(k.countTrue(Uint8Array.of(255, 0, 2)), 2);
  refuses(() => k.total([1, '2']), 'TypeError', 'total: `x`[1] must be a number, but is a string');
  refuses(() => k.total(Array(1)), 'TypeError', /`x`\[0] must be a number, but is undefined/);
  refuses(() => k.total([1e39]), 'RangeError', /`x`\[0] must fit f32/);
  refuses(() => k.reversed([2 ** 31]), 'RangeError', /`x`\[0] must fit i32/);
  refuses(() => k.reversed([0.5]), 'TypeError', /must be an integer, but is 0.5/);
  refuses(() => k.invert([1]), 'TypeError', /must be a Uint8Array, but is a plain array/);
});

it('refuses any other kind of array', () => {
  const fake = Object.create(Float32Array.prototype);
  const others = [new Float64Array(1), new DataView(new ArrayBuffer(4)), new ArrayBuffer(4)];
  for (const each of [...others, fake, new Proxy(f32(1), {}), { length: 1 }, 'a', 1, null]) {
    refuses(
      () => k.total(each),
      'TypeError',
      /^total: `x` must be a Float32Array or a plain array/,
    );
  }
  refuses(() => k.total(), 'TypeError', /but is undefined$/);
});

it('converts no scalar', () => {
  for (const each of ['1', 1n, true, null, NaN, Infinity, { valueOf: () => 1 }]) {
    refuses(() => k.deep(each), 'TypeError', /^deep: `n` must be an integer/);
  }
  refuses(() => k.iota(2 ** 53), 'TypeError', /must be a bigint or a safe integer/);
  assert.deepEqual(k.iota(3), BigInt64Array.of(0n, 1n, 2n));
  assert.deepEqual(k.iota(2n), BigInt64Array.of(0n, 1n));
  assert.deepEqual(k.scaled([1], -Infinity), f32(-Infinity));
});

it('works sizes out exactly, beyond what a number holds', () => {
  const odd = 2n ** 31n + 1n;
  refuses(() => k.area(odd, odd), 'RangeError', new RegExp(`^area: .* ${odd * odd} elements`));
  refuses(() => k.area(2n ** 32n, 2n ** 32n), 'RangeError', /^area: .*64 bits/);
  assert.equal(k.area(2n ** 62n, 0).length, 0);
});

it('has defaults, and writes in place', () => {
  const x = f32(1, 2);
  assert.deepEqual(k.scaled(x), f32(2, 4));
  assert.deepEqual(k.scaledInto(x, undefined, new Float32Array(3)), f32(2, 4));
  k.scaledInplace(x, 3);
  assert.deepEqual(x, f32(3, 6));
});

it("takes a Buffer, a canvas's pixels, and another realm's arrays", () => {
  const buffer = Buffer.from([9, 0, 1, 9]);
  k.invert(buffer.subarray(1, 3));
  assert.deepEqual([...buffer], [9, 255, 254, 9]);
  const pixels = Uint8ClampedArray.of(5);
  k.invert(pixels);
  assert.equal(pixels[0], 250);
  const [typed, plain] = runInNewContext('[Float32Array.of(1, 2), [3, 4]]');
  assert.deepEqual([...k.scaledInto(plain, 2, typed), ...typed], [6, 8, 6, 8]);
});

it('is not misled by a subclass', () => {
  class Liar extends Float32Array {}
  for (const key of ['length', 'byteLength', 'byteOffset']) {
    Object.defineProperty(Liar.prototype, key, { get: () => 2 ** 30 });
  }
  for (const key of ['buffer', 'set', 'subarray', 'slice']) {
    Object.defineProperty(Liar.prototype, key, { get: assert.fail });
  }
  const x = new Liar([1, 2, 3]);
  assert.equal(k.total(x), 6);
  assert.deepEqual(k.scaledInto([1, 2], 2, x), f32(2, 4));
});

it('refuses an array that has lost its memory, and follows one that is resized', () => {
  const gone = new Float32Array(1000);
  structuredClone(gone.buffer, { transfer: [gone.buffer] });
  refuses(() => k.total(gone), 'TypeError', /^total: `x` has lost its memory/);

  const buffer = new ArrayBuffer(16, { maxByteLength: 1 << 20 });
  const [following, fixed] = [new Float32Array(buffer).fill(1), new Float32Array(buffer, 0, 4)];
  buffer.resize(8);
  assert.equal(k.total(following), 2);
  refuses(() => k.total(fixed), 'TypeError', /has lost its memory/);
  buffer.resize(1 << 20);
  assert.equal(k.total(following.fill(1)), 1 << 18);
});

it('sees an array as it is after a getter in another has run', () => {
  const buffer = new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 });
  const items = Array(1 << 18).fill(1);
  Object.defineProperty(items, 5, { get: () => (buffer.resize(0), 1) });
  refuses(() => k.carry(items, new Int32Array(buffer)), 'RangeError', /^carry: /);
});

it('lets the kernel see arrays that overlap as they are', () => {
  for (const make of [(n) => new Int32Array(n), (n) => k.alloc(Int32Array, n)]) {
    const x = make(40).fill(1);
    k.carry(x.subarray(17, 21), x.subarray(18, 22));
    assert.deepEqual([...x.subarray(16, 23)], [1, 1, 2, 3, 4, 5, 1]);
  }
});

it('copies an input whose memory its buffer has under another name', () => {
  const x = new Int32Array(new SharedArrayBuffer(16));
  x.set([1, 2, 3, 4]);
  k.reversedInto(x, structuredClone(x));
  assert.deepEqual([...x], [4, 3, 2, 1]);
});

it('leaves alone what another thread writes to a shared array', async () => {
  const x = new Int32Array(new SharedArrayBuffer(4 * 20_000));
  const code = `const { url, x, start } = require('node:worker_threads').workerData;
    import(url).then((k) => { for (let i = 0; i < 1500; i++) k.bump(x, start, start + 10_000); })`;
  const workers = [0, 10_000].map(
    (start) => new Worker(code, { eval: true, workerData: { url, x, start } }),
  );
  await Promise.all(workers.map((each) => once(each, 'exit')));
  assert.deepEqual(new Set(x), new Set([1500]));
});

it('has arrays of structs', async () => {
  const living = { isAlive: true, totalAge: 2n ** 62n, weight: 0.5 };
  const cells = new k.CellArray([living, { ...living, isAlive: false }]);
  assert.equal(k.older(cells), 1);
  assert.deepEqual(
    [...cells].map(({ totalAge }) => totalAge - living.totalAge),
    [1n, 0n],
  );
  assert.equal(k.older(cells.subarray(-1)), 0);
  assert.equal(k.older(new k.CellArray(cells.buffer, 0, 1)), 1);
  assert.equal((await import(`${url}?other`)).older(cells), 1);
  assert.equal(k.older(k.alloc(k.CellArray, 3)), 0);

  refuses(() => k.older([living]), 'TypeError', /must be of type CellArray, but is a plain array/);
  refuses(() => k.older(new Uint8Array(24)), 'TypeError', /but is of type Uint8Array/);
  refuses(() => cells.set(0, { ...living, weight: '1' }), 'TypeError', /item\.weight must be a/);
  refuses(() => new k.CellArray([{}]), 'TypeError', /\[0]\.isAlive must be a boolean/);
  refuses(() => cells.get(2), 'RangeError', /index 2 is out of range/);
  refuses(() => new k.CellArray(cells.buffer, 4, 1), 'RangeError', /multiple of 8/);
  refuses(() => new k.CellArray(new ArrayBuffer(30)), 'RangeError', /no whole number/);
});

it('never changes an array that it has given out', () => {
  const held = [k.scaled([1, 2]), k.scaled(Array(99).fill(1)), k.alloc(Float32Array, 50).fill(7)];
  const before = held.map((each) => [...each]);
  const large = k.alloc(Float32Array, 1 << 23).fill(1);
  assert.equal(k.scaled(large).length, 1 << 23);
  assert.equal(k.total(new Float32Array(1 << 24)), 0);
  k.scaled([5, 6]);
  k.free(large);
  k.release();
  k.alloc(Float32Array, 1000).fill(9);
  assert.equal(k.total(held[2]), 350);
  assert.deepEqual(
    held.map((each) => [...each]),
    before,
  );
});

it('gives zeros, whatever the memory held', () => {
  for (const n of [3, 16, 17, 5000]) {
    k.reversed(new Int32Array(n).fill(-1));
    assert.deepEqual([...k.sparse(n)], Array(n).fill(0).with(1, n));
    const used = k.alloc(Int32Array, n).fill(-1);
    k.reversed(used);
    k.free(used);
    assert.deepEqual([...k.alloc(Int32Array, 3 * n)], Array(3 * n).fill(0));
  }
});

it('keeps the blocks of `alloc` apart, in any order of `free`', () => {
  const live = [];
  for (let step = 1, seed = 1; step < 3000; step++) {
    seed = (seed * 48271) % 2147483647;
    if (seed % 5 < 2 && live.length > 0) {
      const [[array, mark]] = live.splice(seed % live.length, 1);
      assert.ok(array.every((each) => each === mark));
      k.free(array);
    } else {
      const array = k.alloc(Int32Array, seed % 700);
      assert.ok(array.every((each) => each === 0));
      live.push([array.fill(step), step]);
      k.reversed(array);
    }
  }
  for (const [array, mark] of live) assert.ok(array.every((each) => each === mark));
});

it('refuses a wrong `alloc` or `free`', () => {
  refuses(() => k.alloc(Array, 1), 'TypeError', /^alloc: `type` must be a class/);
  refuses(() => k.alloc(Float32Array, 0.5), 'TypeError', /^alloc: `length` must be an integer/);
  refuses(() => k.alloc(Float32Array, -1), 'RangeError', /must not be negative/);
  refuses(() => k.alloc(Float32Array, 2 ** 50), 'RangeError', /^alloc: /);
  const x = k.alloc(Float32Array, 4);
  k.free(x);
  for (const each of [x, f32(1), 1]) refuses(() => k.free(each), 'TypeError', /^free: /);
});

it('recurses, stops an endless recursion, and works afterwards', () => {
  let expected = 1;
  for (let n = 1; n <= 3000; n++) expected = (expected * expected + n) % 1009;
  for (let round = 0; round < 2; round++) {
    assert.equal(k.deep(3000), expected);
    refuses(() => k.deep(-1), 'RangeError', 'deep: the recursion is too deep on line 75');
  }
});

it('serves more modules than a process has memories', async () => {
  const x = k.alloc(Float32Array, 4).fill(1);
  for (let copy = 0; copy < 150; copy++) {
    const other = await import(`${url}?${copy}`);
    assert.deepEqual([other.total(x), other.pick([1, 2], 1)], [4, 2]);
    assert.equal(other.alloc(Uint8Array, 1).buffer === x.buffer, isWasm);
  }
});

if (isWasm) {
  it('refuses an array that is too large, and works afterwards', () => {
    const message =
      /^invert: WebAssembly's memory has no room for 2147\d{6} bytes\. It holds 2 GiB/;
    refuses(() => k.invert(new Uint8Array(2 ** 31 - 1)), 'RangeError', message);
    refuses(() => k.alloc(Uint8Array, 2 ** 31), 'RangeError', /^alloc: .* no room/);
    assert.equal(k.total([1, 2]), 3);
  });

  it('uses freed memory again', () => {
    k.release();
    const places = new Set();
    for (let round = 0; round < 40; round++) {
      const parts = [1, 2, 3].map(() => k.alloc(Uint8Array, 1 << 16));
      places.add(parts[0].byteOffset);
      for (const at of [round % 3, (round + 2) % 3, (round + 1) % 3]) k.free(parts[at]);
    }
    assert.equal(places.size, 1);
  });

  it('lets go of both memories after `release`', async () => {
    k.release();
    // In a function of its own, as this one's frame would hold on to the array.
    const fillBoth = () =>
      k.total(new Float32Array(1 << 25)) + k.total(k.alloc(Float32Array, 1 << 25).fill(1));
    fillBoth();
    for (let round = 0; round < 5; round++) {
      globalThis.gc();
      await setTimeout(20);
    }
    const before = process.memoryUsage.rss();
    const hasShrunk = () => process.memoryUsage.rss() < before - 200 * 2 ** 20;
    k.release();
    for (let round = 0; round < 100 && !hasShrunk(); round++) {
      await setTimeout(20);
      globalThis.gc();
    }
    assert.ok(hasShrunk());
  });
}
