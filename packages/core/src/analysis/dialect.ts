import type { Dialect } from '../model/dialect';
import type { Verdict } from './verdict';

export function unknownCompiler({ version }: Dialect): string {
  return `what compiler ${version} makes of it is not known`;
}

/** Under a compiler that is not known, all that has a proof is only safe in a twin. */
export function hazardsOf(dialect: Dialect, verdicts: readonly Verdict[]): Verdict[] {
  const sites = dialect.known ? [] : verdicts.flatMap((each) => ('site' in each ? each.site : []));
  const reason = unknownCompiler(dialect);
  return sites.map((site) => ({ kind: 'hazard', site, obstacle: { reason, span: site } }));
}
