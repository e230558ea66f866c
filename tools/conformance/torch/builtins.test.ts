import { Globals } from '@ea/plugin-python';
import { expect, it } from 'vitest';
import { torchSupport } from '../../../packages/plugin-torch/src/generate/support';
import { scratchFolder, fill } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { python } from '../python/python';

const root = scratchFolder();

const PRINT_BUILTINS = `import ast, builtins
names = {each.id for each in ast.walk(ast.parse(open("all.txt").read())) if type(each) is ast.Name}
print(*(each for each in names if hasattr(builtins, each) and each[0] != "_"))`;

it('lets an export have the name of any builtin that the support code uses', async () => {
  const support = torchSupport();
  fill(root, { 'all.txt': support.helpers.map(({ text }) => text).join('\n') });
  const used = (await succeeds(python(['-c', PRINT_BUILTINS], root))).trim().split(' ');
  expect(used).toContain('slice');
  expect(used.filter((name) => new Globals([name], support).code(name) === name)).toEqual([]);
});
