import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { compileLibrary } from '../compiler/compile';
import { findCompiler } from '../compiler/compiler';
import { loadSource } from '../modules';
import { fakeProgram, SUM, workIn } from '../testing';

it('is compiled once for each C compiler, and again if the cache is damaged or missing, to the same library', async () => {
  const compiler = await findCompiler();
  const log = `${workIn({ 'k.ea': SUM, log: '' })}/log`;
  const logging = (version: string): string =>
    fakeProgram(
      'cc',
      `// ${version}
       if (args.includes('cpu.c')) fs.appendFileSync(${JSON.stringify(log)}, 'x');
       process.exitCode = require('child_process').spawnSync('cc', args, { stdio: 'inherit' }).status;`,
    );
  const libraries = new Set<string>();
  const timesCompiled = async (cc: string): Promise<number> => {
    const { content } = await compileLibrary(loadSource('k.ea'), { compiler, cc, cpu: 'x86-64' });
    libraries.add(Buffer.from(content).toString('hex'));
    return readFileSync(log).length;
  };

  vi.stubEnv('EA_CACHE_DIR', 'cache');
  const cc = logging('1');
  expect([await timesCompiled(cc), await timesCompiled(cc)]).toEqual([1, 1]);
  writeFileSync(`cache/${readdirSync('cache').join()}/cpu.o`, '');
  expect([await timesCompiled(cc), await timesCompiled(cc)]).toEqual([2, 2]);
  expect(await timesCompiled(logging('upgraded'))).toBe(3);
  vi.stubEnv('EA_CACHE_DIR', 'k.ea/unwritable');
  expect(await timesCompiled(cc)).toBe(4);
  expect(libraries.size).toBe(1);
});
