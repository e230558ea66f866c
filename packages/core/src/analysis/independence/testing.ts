import { programOf, type Program } from '../../body/program';
import { readSource } from '../../source/read-source';

const HELPERS = `
func put(p: *mut i32, i: i32, v: i32) -> i32 { p[i] = v return i }
func mark(p: *mut i32, i: i32) -> bool { p[i] = 1 return true }`;

/** The program of one export, `f`, with the arrays `x` and `y` of `n` elements. */
export function programWith(body: string, element = 'i32', result?: string): Program {
  const params = `x: *${element}, y: *mut ${element}, n: i32, k: ${element}`;
  const text = `export func f(${params})${result ? ` -> ${result}` : ''} { ${body} }${HELPERS}`;
  return programOf(readSource({ name: 'k.ea', text }, { architecture: 'x86_64' }));
}
