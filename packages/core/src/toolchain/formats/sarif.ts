// SARIF 2.1.0, which code scanning services and editors read.
import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withAdvice, type Remark } from '../../model/diagnostic';
import { ownVersion } from '../version';

const SCHEMA =
  'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';

export function asSarif(remarks: readonly Remark[]): string {
  const placed = remarks.flatMap(({ file, ...rest }) => (file ? { ...rest, file } : []));
  // A fault of no file, such as a missing compiler, is about the run itself.
  const own = remarks.filter(({ file }) => !file);
  const rules = [...new Set(placed.map(ruleOf))].map((id) => ({ id }));
  const run = {
    tool: { driver: { name: 'ea', version: ownVersion(), rules } },
    invocations: [
      {
        executionSuccessful: own.every(({ severity }) => severity !== 'error'),
        toolExecutionNotifications: own.map(reportOf),
      },
    ],
    columnKind: 'utf16CodeUnits',
    results: placed.map((each) => ({
      ruleId: ruleOf(each),
      ...reportOf(each),
      locations: [{ physicalLocation: locationOf(each) }],
    })),
  };
  return JSON.stringify({ $schema: SCHEMA, version: '2.1.0', runs: [run] }, undefined, 2);
}

/** The section of the manual that explains it stands for a rule. */
function ruleOf({ see }: Remark): string {
  return see?.replace('.md#', '/') ?? 'general';
}

function reportOf(remark: Remark): object {
  // A single brace would open a placeholder.
  return { level: remark.severity, message: { text: withAdvice(remark).replace(/[{}]/g, '$&$&') } };
}

function locationOf({ file, excerpt }: Remark & { readonly file: string }): object {
  const uri = isAbsolute(file)
    ? pathToFileURL(file).href
    : file.split(sep).map(encodeURIComponent).join('/');
  return {
    artifactLocation: { uri },
    region: excerpt && {
      startLine: excerpt.line,
      startColumn: excerpt.column,
      endColumn: excerpt.column + excerpt.length,
    },
  };
}
