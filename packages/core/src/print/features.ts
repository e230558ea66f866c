import { quote, type Diagnostic, type Problem } from '../model/diagnostic';
import { suggest } from '../model/names';
import type { Feature } from '../plan/plan';
import type { Language } from './language';

/** Whether a feature lets a caller pass memory that is both read and written. */
const SHARES_MEMORY: Readonly<Record<Feature, boolean>> = {
  guards: false,
  overlaps: false,
  shapes: false,
  scalars: false,
  inplace: true,
  buffers: true,
};

/**
 * What is wrong with a language's `features`. It is for the plugin's author to mend, not for the
 * user, so `strict` makes no error of it.
 */
export function checkFeatures({ name, features = [], keepsArraysApart }: Language): Diagnostic[] {
  const known = Object.keys(SHARES_MEMORY);
  const isShielded = keepsArraysApart === true || features.includes('overlaps');
  // A plugin in JavaScript may have given one name with no list around it.
  const problems = [features].flat().flatMap((feature): Problem[] => {
    const subject = `the ${name} plugin lists the feature ${quote(feature)}`;
    if (!known.includes(feature)) {
      return [{ message: `${subject}, which does not exist`, hint: suggest(feature, known) }];
    }
    if (isShielded || !SHARES_MEMORY[feature]) return [];
    return [
      {
        message: `${subject} without \`overlaps\`, so arrays that overlap may give a wrong result`,
        hint: 'it should print `overlaps` too, or set `keepsArraysApart` if no call can pass such arrays',
      },
    ];
  });
  const see = 'architecture.md#adding-a-language';
  return problems.map((each) => ({ severity: 'warning', ...each, see }));
}
