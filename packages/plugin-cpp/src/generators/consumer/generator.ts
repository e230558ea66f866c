import { failure, quote, type GeneratedFile } from '@ea/core';
import { consumerGenerator, type Consumer } from '@ea/core/nx';
import { FLAGS_FILE } from '../../consumers';
import { starterSources } from '../../generate/starter';

export default consumerGenerator('cpp', ['@ea/plugin-cpp'], files);

function files({ bindings, modules, starter }: Consumer): GeneratedFile[] {
  if (/[\n\r]/.test(bindings)) {
    throw failure(`${FLAGS_FILE} cannot hold the path ${quote(bindings)}, which has a line break`);
  }
  const flags = ['-std=c++20', '-Iinclude', `-I${bindings}`];
  return [{ path: FLAGS_FILE, text: `${flags.join('\n')}\n` }, ...starterSources(modules, starter)];
}
