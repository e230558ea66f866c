import { buildKernel, inScratch } from '@ea/core/toolchain';
import { mkdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './packages';
import { report } from './report';
import type { Findings, Suite } from './suite';

export interface NamedSuite {
  readonly name: string;
  readonly sources: string;
  readonly measure: Suite;
}

/** Runs the suites one after another, on one build of the kernels, and returns the report. */
export function runSuites(suites: readonly NamedSuite[]): Promise<string> {
  const source = join(__dirname, 'kernels.ea');
  const docs = join(ROOT, 'docs');
  return inScratch(async (root) => {
    const kernels = { ...(await buildKernel(source, join(root, 'lib'))), source };
    const findings = new Map<string, Findings>();
    for (const { name, sources, measure } of suites) {
      console.error(`Measuring ${name}`);
      const scratch = join(root, 'suites', name);
      mkdirSync(scratch, { recursive: true });
      findings.set(name, await measure({ sources, scratch, docs, kernels }));
    }
    return `${cpus()[0]?.model ?? 'Unknown CPU'}, ${cpus().length} cores\n${report(findings)}`;
  });
}
