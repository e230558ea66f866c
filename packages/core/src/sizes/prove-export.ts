// The conditions under which an export would be proven whole. None is offered untried.
import type { Program } from '../body/program';
import { integer, leaf } from '../model/expression';
import { formatExpr, type Condition, type Export } from '../model/module';
import { integerTypeOf, rangeOf } from '../model/types';
import { isWhole, proveBody, type Proof } from './prove-body';

/** Each one that is left out costs another proof. */
const MOST_TRIED = 8;

/**
 * The export's proof. If all that it lacks is that some integers are not negative, that becomes its
 * precondition. Anything else that would make it whole is only the author's to promise.
 */
export function proveExport(program: Program, exported: Export): Proof {
  const under = (added: readonly Condition[]): Proof =>
    proveBody(program, { ...exported, requires: [...exported.requires, ...added] });
  const proof = under([]);
  const found = isWhole(proof) ? [] : leastToProve(exported, proof, (each) => isWhole(under(each)));
  if (found.length === 0) return proof;
  if (!found.every(({ relation, right }) => relation === '>=' && formatExpr(right) === '0')) {
    return { ...proof, wanted: found };
  }
  const whole = under(found);
  return { ...whole, limits: [...found, ...whole.limits], waivable: [...found, ...whole.waivable] };
}

/** As few conditions as will do, or none if none were found. */
function leastToProve(
  exported: Export,
  proof: Proof,
  prove: (added: readonly Condition[]) => boolean,
): Condition[] {
  const unproven = [...proof.pointers.values()].filter((each) => each.kind === 'unproven');
  const isWaived = exported.params.some(({ size }) => size?.unknown === 'declared');
  if (proof.abandoned || isWaived || unproven.some(({ data }) => data)) return [];
  // `k <= 0` would prove `a[i - k]`, by ruling out all the calls that the kernel is for.
  const remedies = unproven
    .flatMap(({ remedy }) => remedy ?? [])
    .filter(
      ({ relation, right }) => relation !== '<=' || right.kind !== 'integer' || right.value > 0n,
    );
  const all = (['>=', '>'] as const)
    .map((relation) => [...signsOf(exported, relation), ...remedies].slice(0, MOST_TRIED))
    .find((each) => each.length > 0 && prove(each));
  if (!all) return [];
  return all.reduceRight((kept, one) => {
    const others = kept.filter((each) => each !== one);
    return others.length > 0 && prove(others) ? others : kept;
  }, all);
}

/** That each integer is not negative, or is positive, where its type does not say so. */
function signsOf({ params }: Export, relation: '>=' | '>'): Condition[] {
  return params.flatMap(({ name, type: declared }): Condition[] => {
    const type = integerTypeOf(declared);
    if (!type || (relation === '>=' && rangeOf(type).min === 0n)) return [];
    return [{ relation, left: leaf({ kind: 'input', name, type }), right: integer(0n) }];
  });
}
