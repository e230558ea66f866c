// The samples are there so that a review sees what users get. `npx vitest run sample -u` rewrites them.
import { bindFiles, buildKernel, readFolder } from '@ea/core/toolchain';
import { language as c } from '@ea/plugin-c';
import { language as cmake } from '@ea/plugin-cmake';
import { language as cpp } from '@ea/plugin-cpp';
import { language as js } from '@ea/plugin-js';
import { language as python } from '@ea/plugin-python';
import { language as rust } from '@ea/plugin-rust';
import { language as torch } from '@ea/plugin-torch';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../testing/files';
import '../testing/require-source';
import { SAMPLE } from './fixtures';

const root = scratchFolder();
let metadata: string;
beforeAll(async () => {
  ({ metadata } = await buildKernel(join(SAMPLE, 'spec.ea'), join(root, 'lib')));
});

it.each([c, cmake, cpp, js, python, rust, torch])(
  'prints the sample of $name',
  async (language) => {
    const { files } = await bindFiles([metadata], language, join(root, language.name));
    const folder = join(SAMPLE, language.name);
    for (const { path, text } of files) await expect(text).toMatchFileSnapshot(join(folder, path));

    const printed = files.map(({ path }) => path);
    expect(readFolder(folder).filter(({ path }) => !printed.includes(path))).toEqual([]);
  },
);
