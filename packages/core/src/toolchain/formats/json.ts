import type { Remark } from '../../model/diagnostic';
import { shown } from '../system/files';

export function asJson(remarks: readonly Remark[], files: readonly string[]): string {
  const diagnostics = remarks.map(({ severity, file, excerpt, message, hint, see }) => ({
    severity,
    file,
    line: excerpt?.line,
    column: excerpt?.column,
    length: excerpt?.length,
    message,
    hint,
    see,
  }));
  return JSON.stringify({ files: files.map(shown), diagnostics }, undefined, 2);
}
