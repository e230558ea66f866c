import { findPython, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { compileExtensionsFor } from '@ea/plugin-python/native';
import { basename, join } from 'node:path';
import { beforeAll, describe } from 'vitest';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';
import { bindInto, buildFixtures } from '../../conformance/fixtures';
import { conformLoading } from '../../conformance/loading';
import { callingIn, PYTHON } from '../../conformance/python/caller';
import { BACKENDS, running, STRICT } from '../../conformance/python/python';
import { scratchFolder } from '../../testing/files';
import { conformAsLinux } from '../suite';
import { pythonOn, startWine } from './wine';

const root = scratchFolder();
const wine = startWine(root);
const python = pythonOn(wine);
const { platform, cc } = wine;
const bindings = join(root, 'python');
const onLinux = () => findPython(TEST_REQUIREMENTS);

describe('the table', () => {
  beforeAll(async () => {
    const metadata = await buildFixtures(join(root, 'lib'), { platform });
    await bindInto(root, metadata, language, { native: true });
    const modules = metadata.map((path) => basename(path, '.ea.json'));
    writeFiles(
      bindings,
      await compileExtensionsFor(platform, modules, bindings, await onLinux(), STRICT),
    );
  });

  const [driver] = PYTHON.drivers;
  for (const EA_BACKEND of BACKENDS) {
    conformAsLinux(
      {
        ...driver,
        title: `Python on Windows, ${EA_BACKEND}`,
        run: callingIn(python, { EA_BACKEND }),
      },
      () => bindings,
      { ...driver, run: callingIn(running(onLinux), { EA_BACKEND: 'ctypes' }) },
      (folder, metadata) => bindInto(folder, metadata, language),
    );
  }
});

const CALL = `import os
if folder := os.getenv("LD_LIBRARY_PATH"): os.add_dll_directory(os.path.abspath(folder))
import k
print(k.answer())`;

conformLoading(join(root, 'loader'), {
  language,
  errorPrefix: 'ImportError: ',
  platform,
  cc,
  build: (folder) => (env) => python(['-c', CALL], folder, env),
});
