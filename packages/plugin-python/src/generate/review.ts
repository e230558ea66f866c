import { quote, type Finding, type Module } from '@ea/core';
import { importName, moduleFileName } from './names';
import { STANDARD_MODULES } from './standard-modules';

/** Warns where `import <name>` would not give the binding, or would hide something else. */
export function review({ name, library }: Module): Finding[] {
  const imported = importName(name);
  const file = quote(moduleFileName(name));
  const findings: Finding[] = [];
  if (STANDARD_MODULES.has(imported) || imported === 'numpy') {
    const owner = imported === 'numpy' ? 'NumPy' : `Python's own module ${quote(imported)}`;
    findings.push({
      severity: 'warning',
      message: `${file} would shadow ${owner}, or be shadowed by it`,
      hint: `rename the file, for instance to \`${name}_kernels.ea\``,
    });
  }
  if (library === `${imported}.so`) {
    findings.push({
      severity: 'warning',
      message: `Python imports ${quote(library)} in place of ${file} if both are in one folder`,
      hint: `keep the library in a folder of its own, or compile with \`ea ${name}.ea --lib\`, which writes \`lib${name}.so\``,
    });
  }
  return findings;
}
