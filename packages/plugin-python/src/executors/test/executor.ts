import type { PromiseExecutor } from '@nx/devkit';
import { EaError, formatDiagnostic, type Diagnostic } from '@ea/core';
import { projectsMeetingIn, testExecutor, type LanguageTask } from '@ea/core/nx';
import { findPython } from '@ea/core/toolchain';
import { collisionsAmong } from '../../collisions';
import { importName } from '../../generate/names';
import { shadowingBy } from '../../generate/review';
import { OWN_CODE_FOLDER } from '../../layout';
import { topOf } from '../../own-code';
import { boundPackage } from '../../packages';
import { runPytest, type TestOptions } from '../../pytest';
import { TEST_REQUIREMENTS } from '../../versions';
import { testConsumer } from './consumer';

async function test({ python: option, args }: TestOptions, task: LanguageTask): Promise<void> {
  const python = await findPython(TEST_REQUIREMENTS, { python: option, root: task.workspaceRoot });
  const name = boundPackage(task.bindings);
  const modules = task.modules.map((each) => importName(each.name)).sort();
  // Another project's binding would take this one's library for its own, if they share a name.
  const isAlone = projectsMeetingIn(task.context, 'python').length <= 1;
  try {
    await runPytest(task, {
      python,
      args,
      tests: task.tests ?? task.projectRoot,
      // Those are the tests of `test-torch`, and this environment has no torch.
      ignored: ['tests/torch'],
      modules: name ? modules.map((each) => `${name}.${each}`) : modules,
      copied: name && !task.tests ? { [`${OWN_CODE_FOLDER}/${topOf(name)}`]: topOf(name) } : {},
      env: isAlone ? {} : { EA_LIBRARY_PATH: process.env.EA_LIBRARY_PATH ?? '' },
    });
  } catch (error) {
    throw error instanceof EaError && !name ? withShadowing(error, task) : error;
  }
}

/** What Python prints when its own module is hidden says nothing of the cause. */
function withShadowing({ diagnostics }: EaError, { modules }: LanguageTask): EaError {
  const causes = modules.flatMap(({ name }): Diagnostic[] => {
    const problem = shadowingBy(name);
    if (!problem) return [];
    const message = `this may be why: ${problem.message}`;
    return [{ severity: 'warning', message, hint: problem.hint }];
  });
  return new EaError([...diagnostics, ...causes]);
}

const run = testExecutor('python', { kernels: test, consumer: testConsumer });

const warnAndRun: PromiseExecutor<TestOptions> = (options, context) => {
  const warnings = collisionsAmong(context.root, projectsMeetingIn(context, 'python'));
  for (const warning of warnings) console.log(formatDiagnostic(warning));
  return run(options, context);
};

export default warnAndRun;
