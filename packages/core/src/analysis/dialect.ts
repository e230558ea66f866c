import type { Term } from '../body/syntax';
import type { Dialect } from '../model/dialect';
import type { Verdict } from './verdict';
import type { Entry } from './walk/walk';

const OVERFLOWS = 'integer arithmetic may overflow, which this compiler leaves undefined';

export function unknownCompiler({ version }: Dialect): string {
  return `what compiler ${version} makes of it is not known`;
}

/** What the walk lets pass that is only safe in a twin, under this version of the compiler. */
export function hazardsOf(dialect: Dialect, log: readonly Entry[]): Verdict[] {
  const at = (site: Term, reason: string): Verdict => ({
    kind: 'hazard',
    site,
    obstacle: { reason, span: site },
  });
  return log.flatMap((entry) => {
    if (entry.kind === 'miss' && !dialect.wraps) return at(entry.site, OVERFLOWS);
    const site = entry.kind === 'verdict' && 'site' in entry.verdict && entry.verdict.site;
    return site && !dialect.known ? at(site, unknownCompiler(dialect)) : [];
  });
}
