import { expect, it } from 'vitest';
import { sectionsOf } from './manual';

const FIRST = '## `@shape`, in Eä\n\n```sh\n# a comment\n```\n\n### Inner\n\nText.';

it('gives each heading its anchor, and the text beneath it', () => {
  const page = `# Page\n\n${FIRST}\n\n## C++\n`;
  expect(sectionsOf(page).map(({ anchor, text }) => [anchor, text])).toEqual([
    ['page', page.trimEnd()],
    ['shape-in-eä', FIRST],
    ['inner', '### Inner\n\nText.'],
    ['c', '## C++'],
  ]);
});
