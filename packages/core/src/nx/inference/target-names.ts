// Of two targets with one name, Nx keeps the later, with no word.
import type { NxJsonConfiguration } from '@nx/devkit';
import { failure, quote } from '../../model/diagnostic';
import { CORE_PLUGIN } from '../layout';
import { expanded, registered, scopeOf } from '../registry';
import { entriesOf } from './toml';

const STAGES = ['bind', 'native', 'test', 'package'];

/** Throws if `nx.json` gives one name to two of our targets. `core` has the defaults of core's. */
export function checkTargetNames({ plugins = [] }: NxJsonConfiguration, core: object): void {
  const owners = new Map<string, string>();
  for (const entry of plugins) {
    for (const { plugin, options } of registered({ plugins: [entry] })) {
      const language = languageOf(plugin);
      if (!language && plugin !== CORE_PLUGIN) continue;
      const defaults = language
        ? Object.fromEntries(STAGES.map((stage) => [`${stage}TargetName`, `${stage}-${language}`]))
        : core;
      for (const [option, name] of entriesOf({ ...defaults, ...(options as object) })) {
        if (!option.endsWith('TargetName') || typeof name !== 'string') continue;
        // Entries for other files may each have their own names.
        const key = `${scopeOf(expanded(entry))} ${name}`;
        const owner = `${quote(option)} of ${quote(plugin)}`;
        const other = owners.get(key) ?? owner;
        owners.set(key, owner);
        if (other === owner) continue;
        throw failure(
          `nx.json gives the name ${quote(name)} to two targets: ${other}, and ${owner}`,
          {
            hint: `rename one. To run every language's under one name, give it to \`buildTargetName\` or \`testTargetName\` of ${quote(CORE_PLUGIN)} alone`,
            see: 'targets.md#build-test-and-lint',
          },
        );
      }
    }
  }
}

/** Those whose plugins `nx.json` lists. */
export function languagesIn(nxJson: NxJsonConfiguration): string[] {
  return [...new Set(registered(nxJson).flatMap(({ plugin }) => languageOf(plugin) ?? []))];
}

function languageOf(plugin: string): string | undefined {
  return /^(?:@ea\/|(?:@[^/]+\/)?ea-)plugin-([\w-]+)\/plugin$/.exec(plugin)?.[1];
}
