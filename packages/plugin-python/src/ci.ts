// How the generated workflow tests a wheel on a machine of its platform.
import { posix } from 'node:path';
import { textAt } from '@ea/core/inference';
import { modulesOf, type PackageTest } from '@ea/core/nx';
import { distributionName } from './distribution';
import { declaredPackage } from './packages';

const PYTHON = '3.13';

/**
 * pip chooses the wheel, so a wrong tag fails, and is kept from its index, which may have that name.
 * With `-P`, a project's folder is not taken for its package. pytest exits with 5 if it finds no test.
 */
const SCRIPT = `python -m pip download --pre --no-index --no-deps --find-links "$WHEELS" --dest "$WHEELS/chosen" "$NAME"
python -m pip install pytest "$WHEELS"/chosen/*.whl
python -P -c "import $MODULES"
if [ -d "$TESTS" ]; then python -P -m pytest "$TESTS" || [ $? = 5 ]; fi`;

export const testPackage: PackageTest = ({ project, options, platform, folder }) => {
  const parent = declaredPackage(project);
  const modules = modulesOf(project).map(({ name }) => (parent ? `${parent}.${name}` : name));
  const env = {
    WHEELS: folder,
    NAME: textAt(options, 'name') ?? distributionName(project.name),
    MODULES: modules.join(),
    TESTS: posix.join(project.root, 'tests/python'),
  };
  const step = { name: 'Test the wheel', shell: 'bash', env, run: SCRIPT };
  if (platform.libc !== 'musl') {
    return [{ uses: 'actions/setup-python@v6', with: { 'python-version': PYTHON } }, step];
  }
  // A job's own `container` cannot be Alpine on ARM.
  const variables = Object.keys(env).map((name) => `-e ${name}`);
  const docker = `docker run --rm -v "$PWD:/workspace" -w /workspace ${variables.join(' ')}`;
  const run = `${docker} python:${PYTHON}-alpine sh -ec "$SCRIPT"`;
  return [{ ...step, env: { ...env, SCRIPT }, run }];
};
