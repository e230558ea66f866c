import { failure, type Diagnostic } from '../../model/diagnostic';

const NAMES: Partial<Record<string, string>> = { darwin: 'macOS', win32: 'Windows' };

const WHAT_WORKS =
  'here you can generate projects and bindings, and call kernels that Linux has built for this system. To compile, verify, test or package them, use Linux';

export function isLinux(): boolean {
  return process.platform === 'linux';
}

/** Why something cannot work on this other system. `work` is such as "compiling a kernel". */
export function linuxProblem(work: string): Required<Pick<Diagnostic, 'message' | 'hint' | 'see'>> {
  return {
    message: `${work} needs Linux, and this is ${NAMES[process.platform] ?? process.platform}`,
    hint: `${WHAT_WORKS}, as in ${process.platform === 'win32' ? 'WSL 2' : 'a container'}`,
    see: 'platforms.md#working-on-macos-or-windows',
  };
}

export function requireLinux(work: string): void {
  if (isLinux()) return;
  const { message, ...rest } = linuxProblem(work);
  throw failure(message, rest);
}

/** For a first command on another system. */
export function platformWarnings(): Diagnostic[] {
  return isLinux() ? [] : [{ severity: 'warning', ...linuxProblem('compiling a kernel') }];
}
