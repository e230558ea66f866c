import { failure, type Diagnostic } from '../../model/diagnostic';

const NAMES: Partial<Record<string, string>> = { darwin: 'macOS', win32: 'Windows' };

const WHAT_WORKS =
  'here you can generate projects, and bindings from `.ea.json` files. To compile, verify, test or package kernels, or to call them, use Linux';

function hasPlatform(): boolean {
  return process.platform === 'linux';
}

function whatWorks(): string {
  return `${WHAT_WORKS}, as in ${process.platform === 'win32' ? 'WSL 2' : 'a container'}`;
}

function system(): string {
  return NAMES[process.platform] ?? process.platform;
}

/** Refuses what cannot work on another system. `work` is such as "compiling a kernel". */
export function requireLinux(work: string): void {
  if (hasPlatform()) return;
  throw failure(`${work} needs Linux, and this is ${system()}`, {
    hint: whatWorks(),
    see: 'toolchain.md#macos-and-windows',
  });
}

/** For what does work on another system. */
export function platformWarnings(): Diagnostic[] {
  if (hasPlatform()) return [];
  const message = `Eä bindings run only on Linux, and this is ${system()}`;
  return [
    { severity: 'warning', message, hint: whatWorks(), see: 'toolchain.md#macos-and-windows' },
  ];
}
