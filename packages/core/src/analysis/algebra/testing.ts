// The prover's claims in SMT-LIB. Each atom is given its meaning here anew, so that no mistake is shared.
import type { Claim } from './claims';
import type { Facts } from './facts';
import type { Atom, Polynomial } from './polynomial';

/** What can be satisfied only if the facts hold, and yet each way has a claim that does not. */
export function counterexampleTo(facts: Facts, ways: readonly (readonly Claim[])[]): string {
  const names = new Map<string, string>();
  const lines: string[] = [];

  const number = (value: bigint): string => (value < 0n ? `(- ${-value})` : String(value));
  const sum = ({ monomials }: Polynomial): string => {
    const products = monomials.map(
      ({ coefficient, atoms }) => `(* ${[number(coefficient), ...atoms.map(name)].join(' ')})`,
    );
    return `(+ 0 ${products.join(' ')})`;
  };
  const meaning = (atom: Atom): string | undefined => {
    if (!('left' in atom)) return undefined;
    const [a, b] = [sum(atom.left), sum(atom.right)];
    if (atom.kind === 'floor') return `(div ${a} ${b})`;
    if (atom.kind === 'quotient') return `(ite (< ${a} 0) (- (div (- ${a}) ${b})) (div ${a} ${b}))`;
    return `(ite (${atom.kind === 'min' ? '<' : '>'} ${a} ${b}) ${a} ${b})`;
  };
  const name = (atom: Atom): string => {
    const known = names.get(atom.key);
    if (known) return known;
    const value = meaning(atom);
    const own = `v${names.size}`;
    names.set(atom.key, own);
    lines.push(`(declare-const ${own} Int)`);
    if (value) lines.push(`(assert (= ${own} ${value}))`);
    const range = atom.range ?? facts.ranges?.get(atom.key);
    if (range) lines.push(`(assert (<= ${number(range.min)} ${own} ${number(range.max)}))`);
    return own;
  };

  const spelled = ({ kind, value }: Claim): string =>
    `(${kind === 'natural' ? '>=' : 'distinct'} ${sum(value)} 0)`;
  const denials = ways.map((way) => `(assert (not (and true ${way.map(spelled).join(' ')})))`);
  const known = [
    ...facts.natural.map((value) => spelled({ kind: 'natural', value })),
    ...facts.nonzero.map((value) => spelled({ kind: 'nonzero', value })),
  ].map((each) => `(assert ${each})`);
  return [...lines, ...known, ...denials].join('\n');
}
