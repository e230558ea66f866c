// Lengths that a binding would take for something that they are not, as only the body shows.
import { indexingBy, LINK } from '../body/indexing';
import type { Program } from '../body/program';
import { usesParam } from '../body/uses';
import { quote, type Finding } from '../model/diagnostic';
import { formatExpr, type Expr } from '../model/module';
import { collapse, namedArrays } from '../plan/rules/collapse';
import { follows, isAbout, mayStayWithin, outgrows, plainly } from '../plan/rules/growth';
import { idleLengths, misreadLengths, neverNegative } from '../plan/rules/misread-lengths';
import type { Bindable, Pointer } from '../plan/rules/support';
import type { Proof } from '../sizes/prove-body';

/** Warnings on the lengths that the body does not bear out, each with the line that mends it. */
export function reviewLengths(program: Program, exported: Bindable, proof: Proof): Finding[] {
  const idle = idleLengths(exported, (...args) => usesParam(program, exported.name, ...args));
  const others = [...collapse(exported)].flatMap(([length, { array }]): Finding[] => {
    const giver = exported.params
      .filter((each) => each.kind === 'pointer')
      .find(({ name }) => name === array);
    const { declared, proven, worstCase } = giver?.size ?? {};
    if (!giver || declared) return [];
    // The rules have warnings of their own on any other size that a plain loop decides.
    const isOpen = !proven || worstCase === 'data' || mayStayWithin({ proven, worstCase }, length);
    const isRoom = !!proven && !!worstCase && giver.type.mutable && isAbout(proven, length);
    const doubted = { program, exported, proof, length, giver };
    const found = follows(proven, length)
      ? isOnlyRoom(doubted)
      : ((isOpen ? needsMore(doubted) : undefined) ??
        (isOpen || isRoom ? isNotIndexed(doubted) : undefined));
    if (!found || misreadLengths(exported).some(({ param }) => param === length)) return [];
    return [
      {
        severity: 'warning',
        message: `${quote(length)} in ${quote(exported.name)} is taken for the length of ${quote(array)}, ${found.message}`,
        hint: found.hint,
        see: 'sizes.md#an-integer-is-taken-for-a-length',
        export: exported.name,
        param: length,
      },
    ];
  });
  return [...idle, ...others];
}

type Warning = Pick<Finding, 'message' | 'hint'>;

/** A length, and the array that it is taken from. */
interface Doubted {
  readonly program: Program;
  readonly exported: Bindable;
  readonly proof: Proof;
  readonly length: string;
  readonly giver: Pointer;
}

function needsMore({ proof, length, giver }: Doubted): Warning | undefined {
  const size = proof.usual.get(giver.name);
  if (!size || !outgrows(size, length)) return undefined;
  const need = spelled(size, length);
  return {
    message: `which needs ${quote(need)} elements, so calls will fail`,
    hint: `keep ${quote(length)} as a parameter: \`// @size ${giver.name}: ${need}\``,
  };
}

function isNotIndexed({
  program,
  exported,
  proof,
  length,
  giver: { name },
}: Doubted): Warning | undefined {
  const indexing = indexingBy(program, exported.name, length);
  if (indexing.get(name)?.any || !usesParam(program, exported.name, length, false))
    return undefined;
  const other = exported.params.find(({ name: array, out, size }) => {
    const need = proof.usual.get(array);
    const isOpen = !out && !size?.declared && !(need && outgrows(need, length));
    return isOpen && indexing.get(array)?.any === LINK.direct;
  });
  const remedy = other
    ? `if it is that of ${quote(other.name)}, write \`// @size ${other.name}: ${length}\``
    : `if it counts something else, keep it as a parameter: \`// @size ${name}: unknown\``;
  return {
    message: `but no index into ${quote(name)} comes from it`,
    hint: `${remedy}; if not, say so: \`// @size ${name}: ${length}\``,
  };
}

/** A result is packed into the array, while the length goes through an input that has another size. */
function isOnlyRoom({ program, exported, proof, length, giver }: Doubted): Warning | undefined {
  const named = namedArrays(exported).get(length);
  // The metadata has no worst case for an array that cannot fall short of it.
  const own = proof.pointers.get(giver.name);
  if (!named || !giver.type.mutable || own?.kind !== 'proven' || !own.worstCase) return undefined;
  const indexing = indexingBy(program, exported.name, length);
  const input = exported.params.find(
    ({ name, size }) => indexing.get(name)?.read && !follows(size?.proven, length),
  );
  if (!input || indexing.get(giver.name)?.any) return undefined;
  // Any `@size` on the array before it keeps a length as a parameter.
  const its = proof.pointers.get(named.name);
  const size =
    its?.kind !== 'proven' ? 'unknown' : its.worstCase ? '0' : spelled(its.elements, length);
  return {
    message: `which is only room for a result, so its length would decide how much of ${quote(input.name)} is read`,
    hint: `keep ${quote(length)} as a parameter: \`// @size ${named.name}: ${size}\`; or say that this is meant: \`// @size ${giver.name}: ${length}\``,
  };
}

/** As an author would declare it, without the test for a loop that does not run. */
function spelled(size: Expr, length: string): string {
  return size.kind === 'conditional'
    ? spelled(size.then, length)
    : formatExpr(neverNegative(plainly(size, length), length));
}
