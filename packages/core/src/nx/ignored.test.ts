import { expect, it } from 'vitest';
import { writeFiles } from '../toolchain/system/files';
import { captureConsole, SUM } from '../toolchain/testing';
import emitMetadata from './executors/emit-metadata/executor';
import { contextFor } from './testing';

/** The warnings for files that Nx did not show to the plugin. */
async function warningsFor(unseen) {
  const context = await contextFor({
    'a/k.ea': `// @fastmath\n${SUM}`,
    'a/in/project.json': '{}',
    'a/in/j.ea': SUM,
  });
  writeFiles(
    '.',
    Object.entries(unseen).map(([path, content]) => ({ path, content })),
  );
  const printed = captureConsole();
  expect(await emitMetadata({ strict: true }, context)).toEqual({ success: true });
  return printed.slice(0, -1);
}

it('names an ignored kernel, and the lines that would build it or leave it out', async () => {
  expect(await warningsFor({ 'a/.gitignore': 'made/\r\n', 'a/made/[1].ea': SUM })).toEqual([
    `a/made/[1].ea: warning: git ignores this file, so Nx does not see it, and it is not built
  hint: to build it, add the lines \`!/a/made\`, \`!/a/made/\\[1\\].ea\` to the workspace's .nxignore; to leave it out, add \`/a/made/\\[1\\].ea\``,
  ]);
});

it.each([
  ['.nxignore lists', { '.nxignore': '/a/g.ea', 'a/g.ea': SUM }],
  ['git does not ignore', { 'a/excluded.ea': SUM }],
  ['Cargo has copied', { 'a/target/CACHEDIR.TAG': '', 'a/target/g.ea': SUM }],
  ['is an output', { 'a/dist/g.ea': SUM }],
  ["is another project's", { 'a/in/g.ea': SUM }],
])('says nothing of a file that %s', async (_, files) => {
  expect(await warningsFor({ '.gitignore': 'g.ea', ...files })).toEqual([]);
});
