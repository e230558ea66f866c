// @ts-nocheck
// Prints, for each export of bits.ea, the most ulps between the back ends. All NaNs count as one.
async function bound(backend) {
  process.env.EA_BACKEND = backend;
  return import(`${process.argv[2]}?${backend}`);
}
const [native, wasm] = [await bound('native'), await bound('wasm')];

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const pick = (items) => items[Math.floor(random() * items.length)];
const LENGTH = 1 << 16;
const EDGES = [0, Infinity, NaN, 1, 2 ** 31, 2 ** 63, 2 ** -149, 2 ** -1074, 88.72, 709.78, 745.1];

/** Short numbers, which sums put halfway between two floats; any number; and those that `exp` takes. */
function numbers(Type) {
  const powers = Type === Float32Array ? 150 : 1075;
  const kinds = [
    () => (1 + 2 ** -Math.floor(random() * 30)) * 2 ** Math.floor(random() * 120 - 60),
    () => (1 + random() + random() / 2 ** 31) * 2 ** Math.floor(powers * (2 * random() - 1)),
    () => (random() + random() / 2 ** 31) * pick([1, 100, 750]),
    () => pick(EDGES),
  ];
  const next = () => (Type === Uint8Array ? 256 * random() : pick([1, -1]) * pick(kinds)());
  return Type.from({ length: LENGTH }, next);
}

const bitsOf = (array) =>
  array instanceof Float32Array
    ? new Int32Array(array.buffer)
    : array instanceof Float64Array
      ? new BigInt64Array(array.buffer)
      : array;

const TYPES = { F32: Float32Array, F64: Float64Array, U8: Uint8Array };
const distances = {};
for (const name of Object.keys(native)) {
  const Type = TYPES[/[FU]\d+$/.exec(name)];
  if (!Type) continue;
  const args = [numbers(Type), numbers(Type), numbers(Type)];
  const [one, other] = [native, wasm].map((each) => each[name](...args));
  const [ones, others] = [one, other].map(bitsOf);
  // Of 0 and -0, LLVM lets `min` and `max` give either.
  const isSame = /^(clamp|extremes)/.test(name) ? (a, b) => Object.is(a + 0, b + 0) : Object.is;
  distances[name] = one.reduce(
    (most, value, at) =>
      isSame(value, other[at]) ? most : Math.max(most, Math.abs(Number(ones[at] - others[at]))),
    0,
  );
}
console.log(JSON.stringify(distances));
