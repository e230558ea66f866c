import { counted, formatRemark, type Remark } from '../../model/diagnostic';
import { asWorkflowCommand } from './github';
import { asJson } from './json';
import { asSarif } from './sarif';

type Format = (remarks: readonly Remark[], files: readonly string[]) => string;

/** The ways to print what a check of these files has found. */
export const FORMATS: Readonly<Record<'text' | 'github' | 'sarif' | 'json', Format>> = {
  text: (remarks, files) => [...remarks.map(formatRemark), totals(remarks, files)].join('\n\n'),
  github: (remarks, files) =>
    [...remarks.map(asWorkflowCommand), totals(remarks, files)].join('\n'),
  sarif: asSarif,
  json: asJson,
};

function totals(remarks: readonly Remark[], files: readonly string[]): string {
  const counts = ['error', 'warning', 'note'].map((kind) =>
    counted(remarks.filter(({ severity }) => severity === kind).length, kind),
  );
  return `Checked ${counted(files.length, 'file')}: ${counts.join(', ')}`;
}
