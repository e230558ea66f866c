import { bindFiles, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-torch';
import { compileLibraries, findLibtorch } from '@ea/plugin-torch/native';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { withOperators } from '../../../packages/plugin-torch/src/generate';
import { refused, type Capability, type Case } from '../case';
import { BACKENDS, FAULTS, STRICT, writeCases } from '../python/python';
import type { Caller, Outcome } from '../suite';
import { torch, torchPython } from './torch';

export const SUPPORTS: Capability[] = ['aliasing', 'defaults', 'f16', 'shapes', 'untyped'];

export const TORCH: Caller = {
  language: 'torch',
  async bind(root, metadata) {
    const bindings = join(root, 'torch');
    const { modules } = await bindFiles(metadata, language, bindings, { native: true });
    const libtorch = await findLibtorch(await torchPython());
    const libraries = await compileLibraries(withOperators(modules), bindings, libtorch, STRICT);
    writeFiles(`${bindings}-native`, libraries);
    return bindings;
  },
  drivers: BACKENDS.map((backend) => ({
    title: `PyTorch, ${backend}`,
    supports: SUPPORTS,
    errors: {
      type: 'TypeError',
      size: 'ValueError',
      requirement: 'ValueError',
      overlap: 'ValueError',
      count: 'ValueError',
      range: 'ValueError',
      ...FAULTS,
    },
    adapt,
    async run(cases, bindings) {
      const args = [join(import.meta.dirname, 'driver.py'), writeCases(dirname(bindings), cases)];
      const result = await torch(args, bindings, { EA_BACKEND: backend });
      expect(result).toMatchObject({ ok: true, stderr: '' });
      return JSON.parse(result.stdout) as Outcome[];
    },
  })),
};

const TAKE_ALL_OF_U64 = [
  'same_u64: passes 18446744073709551615',
  'claims_by_return: refuses a count beyond i64',
];

/** A `SymInt` has 63 bits and a sign, so a greater `u64` is refused before its cap is. */
function adapt(row: Case): Case {
  // Nor does a `Scalar` have more, in the first versions that are supported.
  const isOld = /^2\.[6-8]\./.test(process.env.EA_TEST_TORCH ?? '');
  if (isOld && TAKE_ALL_OF_U64.includes(`${row.call}: ${row.about}`)) {
    return { ...row, refused: refused('range', 'must fit i64 in torch', '18446744073709551615') };
  }
  return row.about === 'refuses a u64 that is no i64'
    ? { ...row, refused: refused('range', '`c`', 'i64', '18446744073709551615') }
    : row;
}
