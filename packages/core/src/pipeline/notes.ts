// Why every call of an export runs with guards, and what would spare it them.
import type { Obstacle } from '../analysis/verdict';
import { quote, type Finding, type Span } from '../model/diagnostic';
import { formatCondition, type Export } from '../model/module';
import type { Proof } from '../sizes/prove-body';

export function noteOfGuards(exported: Export, proof: Proof): Finding & { readonly span?: Span } {
  const { name, params } = exported;
  const unproven = [...proof.pointers].flatMap(([array, each]) =>
    each.kind === 'unproven' ? { ...each, array } : [],
  );
  const [first] = unproven;
  const obstacle: Obstacle | undefined = first ?? proof.hazard;
  const waived = params.find(({ size }) => size?.unknown === 'declared')?.name;
  const reason = first
    ? `${quote(first.array)} has no proven size, as ${first.reason}`
    : (obstacle?.reason ?? `the size of ${quote(waived ?? '')} is declared unknown`);

  const lines = (proof.wanted ?? []).map((each) => `\`// @require ${formatCondition(each)}\``);
  const byData = first?.data && 'to prove it, test the index first: `if key >= 0 && key < m`';
  return {
    severity: 'warning',
    message: `${quote(name)} always runs with guards: ${reason}`,
    hint: lines.length > 0 ? `to prove it, add ${lines.join(' and ')}` : byData || undefined,
    see: 'sizes.md#when-there-is-no-proof',
    export: name,
    param: obstacle ? undefined : waived,
    span: obstacle?.span,
  };
}
