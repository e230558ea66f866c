import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** The files that take half a minute or more, the longest first. */
const LONGEST = [
  'conformance/torch/table',
  'e2e/git-install',
  'manual/clone',
  'manual/workspace',
  'conformance/torch/',
  'manual/torch',
  'manual/tutorial',
  'e2e/managers',
  'e2e/affected',
  'compatibility/formats',
  'e2e/python-packages',
  'e2e/packaging',
  'e2e/caching',
  'manual/',
  'judged',
  'e2e/',
  'conformance/',
  'platforms/arm/table',
  'platforms/windows/',
  'platforms/wheels',
];

/** Starts long files first, so that no worker is left alone with one at the end. */
export class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => {
      const position = LONGEST.findIndex((part) => moduleId.includes(part));
      return position < 0 ? LONGEST.length : position;
    };
    return (await super.sort(files)).sort((one, other) => rank(one) - rank(other));
  }
}
