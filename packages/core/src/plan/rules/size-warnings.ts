import type { WhyUnproven } from '../../model/build';
import { quote, type Finding } from '../../model/diagnostic';
import { formatExpr, type Expr } from '../../model/module';
import { formatShape, paddedSizeOf } from '../../model/shapes';
import { demandsOf } from '../contract';
import { lengthsGivenBy } from './collapse';
import type { Ruling } from './ruling';
import { mayStayWithin, outgrows, plainly } from './growth';
import { asCap, findShortfall } from './proven';
import type { Bindable, Pointer } from './support';

type Warning = Pick<Finding, 'message' | 'hint' | 'see'>;

/** What is doubtful or wrong about the sizes of an export's arrays, with the line that mends it. */
export function sizeWarnings(ruling: Ruling, whyUnproven?: WhyUnproven): Finding[] {
  const { exported } = ruling;
  const ofArrays = exported.params.flatMap((param): Finding[] => {
    if (param.kind !== 'pointer') return [];
    const { proven, worstCase } = param.size ?? {};
    if (worstCase === 'data' || (!proven && exported.guard)) return [];
    // Less than a worst case may be meant, as the small cap of a filter is.
    const warning = proven
      ? ((worstCase ? undefined : tooSmall(exported, param, proven)) ??
        wrongCollapse(ruling, param, proven))
      : unproven(ruling, param, whyUnproven?.(exported.name, param.name));
    return warning
      ? [{ severity: 'warning', ...warning, export: exported.name, param: param.name }]
      : [];
  });
  if (exported.guard?.missing !== 'unread') return ofArrays;
  return [unread(exported, whyUnproven?.(exported.name, '')), ...ofArrays];
}

function unread({ name, params }: Bindable, why: ReturnType<WhyUnproven>): Finding {
  const arrays = params.filter(({ kind, size }) => kind === 'pointer' && !size?.proven);
  const risk =
    arrays.length > 0
      ? `the size of ${arrays.map((each) => quote(each.name)).join(', ')} is unknown and a short array would be overrun`
      : 'a call may crash';
  return {
    severity: 'warning',
    message: `${quote(name)} cannot be guarded, so ${risk}${why ? `: ${why.reason}` : ''}`,
    hint: 'write it in syntax that can be read, or take the risk with `// @unchecked`',
    see: 'guards.md#what-is-not-guarded',
    export: name,
  };
}

function unproven(
  { exported, sizes }: Ruling,
  { name }: Pointer,
  why: ReturnType<WhyUnproven>,
): Warning | undefined {
  const origin = sizes.get(name)?.origin;
  // Metadata from another compiler has only assumed sizes, and no body to say more about.
  if (origin !== 'unknown' && !(origin === 'assumed' && why)) return undefined;
  const state =
    origin === 'unknown' ? 'unknown, so a short array would be overrun' : 'assumed, not proven';
  return {
    message: `the size of ${quote(name)} in ${quote(exported.name)} is ${state}${why ? `: ${why.reason}` : ''}`,
    hint: `declare it above the export: \`// @size ${name}: <elements>\``,
    see: 'rules.md#sizes',
  };
}

function tooSmall(exported: Bindable, param: Pointer, proven: Expr): Warning | undefined {
  const { name, out, size, shape, stride } = param;
  // Whole vectors may run on into the gap after the last line.
  const declared = out?.cap ?? (stride ? paddedSizeOf(param, exported.params) : size?.declared);
  const shortfall = declared && findShortfall(declared, proven, demandsOf(exported));
  if (!shortfall) return undefined;
  const { call, has, needs } = shortfall;
  const what = shape ? `shape ${formatShape(shape)}` : out ? 'cap' : 'declared size';
  const subject = `the ${what} of ${quote(name)} in ${quote(exported.name)}`;
  const line = out
    ? `cap: ${formatExpr(asCap(proven))}`
    : `// @size ${name}: ${formatExpr(proven)}`;
  const advice = shape
    ? `give it axes that hold ${quote(formatExpr(asCap(proven)))} elements`
    : `write \`${line}\``;
  return {
    message: `${subject} is smaller than the body needs: ${has} for ${needs}${call && ` when ${call}`}`,
    hint: `${advice}${call && ', or rule such calls out with `// @require`'}`,
    see: 'sizes.md#a-declared-size-is-too-small',
  };
}

function wrongCollapse(
  { exported, collapses }: Ruling,
  { name, size }: Pointer,
  proven: Expr,
): Warning | undefined {
  const length = lengthsGivenBy(name, collapses).find((each) => outgrows(proven, each));
  if (length === undefined || mayStayWithin(size ?? {}, length)) return undefined;
  const spelled = (each: Expr): string => formatExpr(plainly(each, length));
  const need = spelled(proven);
  const alike = exported.params
    .filter(
      ({ out, size }) => !out && !size?.declared && size?.proven && spelled(size.proven) === need,
    )
    .map((each) => each.name);
  return {
    message: `${quote(length)} in ${quote(exported.name)} is taken for the length of ${quote(name)}, which needs ${quote(need)} elements, so calls ${size?.worstCase ? 'may fail' : 'will be refused'}`,
    hint: `keep ${quote(length)} as a parameter: \`// @size ${alike.join(', ')}: ${need}\``,
    see: 'sizes.md#an-integer-is-taken-for-a-length',
  };
}
