import { quote, type Finding, type Module, type Problem } from '@ea/core';
import { importName, moduleFileName } from './names';
import { ownerOf } from './standard-modules';

/** Warns where `import <name>` would not give the binding, or would hide something else. */
export function review({ name, library }: Module): Finding[] {
  const imported = importName(name);
  const file = quote(moduleFileName(name));
  const shadowing = shadowingBy(name);
  const findings: Finding[] = shadowing ? [{ severity: 'warning', ...shadowing }] : [];
  if (library === `${imported}.so`) {
    findings.push({
      severity: 'warning',
      message: `Python imports ${quote(library)} in place of ${file} if both are in one folder`,
      hint: `keep the library in a folder of its own, or compile with \`ea ${name}.ea --lib\`, which writes \`lib${name}.so\``,
    });
  }
  return findings;
}

/** For a module that is in no package. */
export function shadowingBy(module: string): Problem | undefined {
  const owner = ownerOf(importName(module));
  if (!owner) return undefined;
  return {
    message: `${quote(moduleFileName(module))} would shadow ${owner}, or be shadowed by it`,
    hint: `put it in a package, as the \`package\` option of \`bind-python\` does, or rename the file, for instance to \`${module}_kernels.ea\``,
  };
}
