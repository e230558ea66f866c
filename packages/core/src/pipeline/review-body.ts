import { isMiscompiled } from '../body/flaws';
import { doubtsOf, slipOf, type Doubt } from '../body/doubts';
import { accessOf, isVectorWrite } from '../body/operations';
import type { Program } from '../body/program';
import { reachOf, type Reach } from '../body/reach';
import type { Body, Term } from '../body/syntax';
import { statementsIn, termsIn } from '../body/traverse';
import { pointeeOf } from '../body/vectors';
import { quote } from '../model/diagnostic';
import type { Export, Param } from '../model/module';
import { formatType } from '../model/types';
import type { Proof } from '../sizes/prove-body';

export type BodyWarning = Doubt;

/** Of one body. Exports that share a helper share these. */
const reviews = new WeakMap<Body, { doubts: Doubt[]; writes: Term[] }>();

/** The export as its body shows it to be, and what is doubtful in that body. */
export function reviewBody(
  program: Program,
  exported: Export,
  proof: Proof,
): { exported: Export; warnings: BodyWarning[] } {
  const reach = reachOf(program, exported.name);
  const all = Array.from(reach.bodies.values(), (body) => {
    const review = reviews.get(body) ?? {
      doubts: doubtsOf(body, program),
      writes: unmarkedWrites(body),
    };
    reviews.set(body, review);
    return review;
  });
  const slipping = new Set(proof.slips);
  const bodies = slipping.size > 0 ? [...reach.bodies.values()] : [];
  const slips = bodies
    .flatMap(({ statements }) => termsIn(statements))
    .flatMap((span) =>
      span.kind === 'index' && slipping.has(span.index) ? { ...slipOf(span), span } : [],
    );
  const warnings = [...all.flatMap(({ doubts }) => doubts), ...slips, ...unmended(exported, reach)];

  const writes = all.flatMap((each) => each.writes);
  const slots = reach.bodies.get(exported.name)?.params ?? [];
  const params = exported.params.map((param): Param => {
    const { name, type } = param;
    if (type.kind !== 'pointer' || type.mutable) return param;
    const slot = slots.find((each) => each.name === name);
    const isOwn = (pointer: Term): boolean => pointer.kind === 'variable' && pointer.slot === slot;
    // Where the walk lost track, any such write to this type of element may be to this array.
    const mayBe = (pointer: Term): boolean =>
      (proof.writes.has(name) || proof.hazard !== undefined) &&
      !(pointer.kind === 'variable' && slots.includes(pointer.slot)) &&
      formatType(pointeeOf(pointer.type) ?? type) === formatType(type.to);
    const span = writes.find(isOwn) ?? writes.find(mayBe);
    if (!span) return param;
    const written = { ...type, mutable: true };
    warnings.push({
      message: `this writes to ${quote(name)} of ${quote(exported.name)}, which is not \`*mut\`, so it is bound as if it were`,
      hint: `declare it as \`${name}: ${formatType(written)}\``,
      span,
    });
    return { ...param, type: written };
  });
  return { exported: { ...exported, params }, warnings };
}

/** The pointers that are written through, though their type says otherwise. */
function unmarkedWrites({ statements }: Body): Term[] {
  const targets = statementsIn(statements).flatMap((each) =>
    each.kind === 'store' ? [each.target, each.target.object] : [],
  );
  return [...targets, ...termsIn(statements).filter(isVectorWrite)].flatMap((site) => {
    const pointer = accessOf(site)?.pointer;
    const loadsPointer = site.type?.kind === 'pointer';
    return pointer?.type?.kind === 'pointer' && !pointer.type.mutable && !loadsPointer
      ? pointer
      : [];
  });
}

/** A mend writes a whole export anew, so all of it must be understood. */
function unmended({ name }: Export, { bodies, unread }: Reach): BodyWarning[] {
  const [span] = [...bodies.values()].flatMap(({ flaws }) => flaws.filter(isMiscompiled));
  if (!span || !unread) return [];
  return [
    {
      message: `the compiler gets this wrong, and ${quote(name)} cannot be mended: ${unread.message}`,
      hint: 'give each value here a variable of its own, with its type: `let x: f32 = 1.0`',
      see: 'mends.md#what-is-not-mended',
      span,
    },
  ];
}
