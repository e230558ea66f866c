import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import {
  ccCommand,
  chosenCompiler,
  chosenPython,
  cxxCommand,
  hostArchitecture,
  LINKER,
  requirementName,
  SYSTEM_PYTHON,
} from '../../toolchain/system/host';
import { compilerVersion, PINNED_COMPILER } from '../../toolchain/compiler/versions';
import type { ProbeRequest } from '../inference/inputs';

const CPU_INFO = '/proc/cpuinfo';

const PRINT_VERSIONS = `
import platform, sys
from importlib.metadata import distributions
print(platform.python_implementation(), platform.python_version(), platform.machine())
for name in sys.argv[1:]:
    print(name, [each.version for each in distributions(name=name)])`;

/** Text that differs whenever the fact does, and holds no path of this machine. */
export function probe(request: ProbeRequest): string {
  switch (request[0]) {
    case 'compiler':
      return [hostArchitecture(), compiler(request[1]), linker(LINKER)].join('\n');
    case 'dialect':
      return `${hostArchitecture()} ${compilerVersion()}`;
    case 'cross':
      return crossLinker(request[1]);
    case 'cpu':
      return existsSync(CPU_INFO)
        ? cpuFacts(readFileSync(CPU_INFO, 'utf8'))
        : (cpus()[0]?.model ?? '');
    case 'cc':
    case 'cxx': {
      const [program, ...args] = request[0] === 'cc' ? ccCommand() : cxxCommand();
      return [...args, output(program, [...args, '--version'])].join('\n');
    }
    case 'python':
      return python(request[1], request.slice(2));
    case 'output':
      return output(request[1], request.slice(2));
    case 'files':
      return request
        .slice(1)
        .map((path) => digest(readFileSync(path)))
        .join('\n');
    case 'folder':
      return digestFolder(request[1]);
  }
}

function compiler(option: string): string {
  const path = chosenCompiler(option === '' ? undefined : option);
  return path ? digest(readFileSync(path)) : PINNED_COMPILER.version;
}

function linker(cc: string): string {
  const ld = output(cc, ['-print-prog-name=ld']).trim();
  return [cc, ld].map((each) => output(each, ['--version']).split('\n')[0]).join('\n');
}

/** It may serve only one configuration, so the others are still cached where it is missing. */
function crossLinker(cc: string): string {
  try {
    return linker(cc);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return `no ${cc}`;
    throw error;
  }
}

/** The model decides how LLVM tunes the code, and the features which instructions it may use. */
export function cpuFacts(cpuInfo: string): string {
  const [first = ''] = cpuInfo.split('\n\n');
  const wanted = /^(vendor_id|cpu family|model|flags|Features|CPU (implementer|part))\s*:/;
  const lines = first.split('\n').filter((line) => wanted.test(line));
  if (lines.length === 0) throw new Error(`${CPU_INFO} lists no features`);
  return lines.join('\n');
}

function python(option: string, requirements: readonly string[]): string {
  const chosen = chosenPython({ python: option === '' ? undefined : option });
  // A managed environment holds the pinned versions, whether or not it is made yet.
  const names = chosen ? requirements.map(requirementName) : [];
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

function digest(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}
