import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isSource } from '../../model/names';
import { includedBy } from '../../toolchain/includes';
import {
  ccCommand,
  chosenPython,
  cxxCommand,
  requirementName,
  SYSTEM_PYTHON,
} from '../../toolchain/system/host';
import { digest } from '../../toolchain/system/digest';
import { matchingFiles } from './matching';
import { SHELL_PROBE, type ProbeRequest } from './request';

const PRINT_VERSIONS = `
import os, platform, sys
from importlib.metadata import distributions
print(platform.python_implementation(), platform.python_version(), platform.machine())
for name in sys.argv[1:]:
    if name != "*":
        print(name, [each.version for each in distributions(name=name)])
        continue
    files = [each for folder in sys.path if os.path.isdir(folder) for each in os.listdir(folder)]
    print(sorted(each for each in files if each.endswith("-info") and not each.startswith("pip-")))`;

/** Text that differs whenever the fact does, and holds no path of this machine. */
export function probe(request: ProbeRequest): string {
  switch (request[0]) {
    case 'compiler':
    case 'dialect':
    case 'cross':
    case 'cpu':
    case 'kernels':
    case 'links':
    case 'output':
      return output('sh', [SHELL_PROBE, ...request]);
    case 'cc':
    case 'cxx': {
      const [program, ...args] = request[0] === 'cc' ? ccCommand() : cxxCommand();
      return [...args, output(program, [...args, '--version'])].join('\n');
    }
    case 'python':
      return python(request[1], request.slice(2));
    case 'files':
      return (
        request
          .slice(1)
          // The daemon has not seen these change, so it may not know what they now include.
          .flatMap((path) => [path, ...(isSource(path) ? includedBy(path) : [])])
          .map((path) => digest(readFileSync(path)))
          .join('\n')
      );
    case 'matching':
      return matchingFiles(request[1], request.slice(2))
        .map((path) => `${path} ${digest(readFileSync(join(request[1], path)))}`)
        .join('\n');
    case 'folder':
      return digestFolder(request[1]);
  }
}

function python(option: string, requirements: readonly string[]): string {
  const chosen = chosenPython({ python: option === '' ? undefined : option });
  // A managed environment holds the pinned versions, whether or not it is made yet.
  const names = chosen ? requirements.map((each) => requirementName(each) || each) : [];
  return output(chosen ?? SYSTEM_PYTHON, ['-B', '-c', PRINT_VERSIONS, ...names]);
}

function output(program: string, args: readonly string[]): string {
  return execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', timeout: 60_000 });
}

function digestFolder(folder: string): string {
  const lines = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .map((entry) => {
      const path = join(folder, entry.name);
      return `${entry.name} ${entry.isDirectory() ? digestFolder(path) : digest(readFileSync(path))}`;
    });
  return digest(lines.sort().join('\n'));
}
