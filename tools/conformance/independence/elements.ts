// The kinds of element that a random kernel has, and how it reads and writes one.

const INTEGERS = ['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'i64', 'u64'];
/** Those that `to_…` gives. */
export const TARGETS = ['i32', 'i64', 'f32', 'f64'];
const SCALARS = [...INTEGERS, 'f32', 'f64'];

export interface Element {
  readonly type: string;
  /** The type of the number that it stands for. */
  readonly scalar: string;
  readonly read: (place: string) => string;
  readonly write: (place: string, value: string) => string;
}

export const ELEMENTS: readonly Element[] = [
  ...[...SCALARS, 'i32', 'f32'].map((type) => ({
    type,
    scalar: type,
    read: (place: string) => place,
    write: (place: string, value: string) => `${place} = ${value}`,
  })),
  {
    type: 'bool',
    scalar: 'i32',
    read: (place) => `flag(${place})`,
    write: (place, value) => `${place} = (${value}) % 2 == 0`,
  },
  {
    type: 'Pair',
    scalar: 'i32',
    read: (place) => `(${place}.a + ${place}.b)`,
    write: (place, value) => `${place}.a = ${value} ${place}.b = 1`,
  },
];

export function isFloat(type: string): boolean {
  return type.startsWith('f');
}

export function literal(type: string, value: number): string {
  return isFloat(type) ? value.toFixed(1) : String(value);
}

const ofScalar = (type: string): string => `
func least_${type}(a: ${type}, b: ${type}) -> ${type} { if a < b { return a } return b }
func third_${type}(i: i32) -> ${type} { if i % 3 == 0 { return ${literal(type, 1)} } return ${literal(type, 0)} }`;

const ofElement = ({ type, scalar, read, write }: Element): string => `
func get_${type}(p: *${type}, i: i32) -> ${scalar} { return ${read('p[i]')} }
func at_${type}(p: *${type}, i: i32) -> ${scalar} { if i < 0 { return ${literal(scalar, 0)} } return ${read('p[i]')} }
func put_${type}(p: *mut ${type}, i: i32, v: ${scalar}) -> bool { ${write('p[i]', 'v')} return true }`;

export const HELPERS = `
struct Pair { a: i32, b: i32 }
func flag(b: bool) -> i32 { if b { return 9 } return 2 }
${[...SCALARS.map(ofScalar), ...new Set(ELEMENTS.map(ofElement))].join('')}
`;
