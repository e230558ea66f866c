import { existsSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeEach, expect, it, vi } from 'vitest';
import { chosenPython } from './host';
import { findPython, workspacePython } from './python';
import { captureConsole, fakeProgram, refusal, workIn } from '../testing';

beforeEach(() => {
  workIn({ 'active/bin/python': '', 'workspace/.venv/bin/python': '' });
  for (const name of ['EA_PYTHON', 'VIRTUAL_ENV']) vi.stubEnv(name, '');
  vi.stubEnv('EA_CACHE_DIR', 'cache');
});

it("prefers the option, EA_PYTHON, the active environment and the workspace's, in that order", () => {
  const root = 'workspace';
  expect(chosenPython({})).toBeUndefined();
  expect(chosenPython({ root })).toBe(resolve('workspace/.venv/bin/python'));
  vi.stubEnv('VIRTUAL_ENV', resolve('active'));
  expect(chosenPython({ root })).toBe(resolve('active/bin/python'));
  vi.stubEnv('EA_PYTHON', 'python3.13');
  expect(chosenPython({ root })).toBe('python3.13');
  expect(chosenPython({ root, python: 'env/python' })).toBe(resolve('workspace/env/python'));
});

it("takes the user's own versions, and names what is missing without installing it", async () => {
  const python = 'python3';
  expect(await findPython(['pip==0.0.1'], { python })).toBe(python);
  expect(await refusal(findPython(['pip==0.0.1', 'not-there==1.0'], { python }))).toBe(
    'error: `python3` lacks not-there\n  hint: run `python3 -m pip install not-there`',
  );
});

it('makes one environment for each set of requirements, and says so', async () => {
  const printed = captureConsole();
  fakeProgram(
    'bin/python3',
    `if (args[1] === 'venv') fs.cpSync(__filename, args[2] + '/bin/python');
     if (args[1] === 'venv') fs.writeFileSync(args[2] + '/pyvenv.cfg', '');
     if (args[1] === 'pip') fs.appendFileSync('installs', args.filter((a) => /==/.test(a)) + ';');`,
  );
  vi.stubEnv('PATH', resolve('bin'));
  const first = await findPython(['a==1', 'b==1']);
  expect(await findPython(['b==1', 'a==1'])).toBe(first);
  expect(await findPython(['a==2'])).not.toBe(first);
  expect(readFileSync('installs', 'utf8')).toBe('a==1,b==1;a==2;');
  expect(printed[0]).toBe('Installing a==1, b==1 into a private environment. This happens once.');
  rmSync(resolve(first, '../../pyvenv.cfg'));
  await findPython(['a==1', 'b==1']);
  expect(readFileSync('installs', 'utf8')).toBe('a==1,b==1;a==2;a==1,b==1;');
});

it('leaves no `.venv` behind if its packages cannot be installed', async () => {
  captureConsole();
  fakeProgram(
    'bin/python3',
    `if (args[1] === 'venv') fs.cpSync(__filename, args[2] + '/bin/python');
     if (args[1] === 'pip') process.exit(1);`,
  );
  vi.stubEnv('PATH', resolve('bin'));
  expect(await refusal(workspacePython(['a==1'], { root: resolve('.') }))).toContain(
    'check that pip can reach its index',
  );
  expect(existsSync('.venv')).toBe(false);
});
