import { indented, render, STACK_MESSAGES, type StackMessage } from '@ea/core';
import { LAYOUT, string } from './syntax';

/** The helper that holds core's messages about stacks, for `str.format`. */
export function printWords(): string {
  const template = (message: StackMessage): string =>
    message.map((part) => (typeof part === 'string' ? part : `{${part.of}}`)).join('');
  const entries = Object.entries(STACK_MESSAGES).map(([key, message]) => {
    const pieces = template(message)
      .split(/(?<=, )(?=but )/)
      .map(string);
    return pieces.length > 1
      ? [`${string(key)}: (`, indented(pieces), '),']
      : `${string(key)}: ${pieces.join('')},`;
  });
  return render(['_WORDS = {', indented(entries), '}'], LAYOUT).trimEnd();
}
