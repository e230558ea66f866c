// Runs the language plugins that core's entry in `nx.json` lists.
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import type { CreateDependencies, NxPlugin } from '@nx/devkit';
import { failure, quote } from '../model/diagnostic';
import { at, textAt } from '../toolchain/system/json';
import { CORE_DEFAULTS } from './inference/core-targets';
import { checkTargetNames } from './inference/target-names';
import { nxFeatures, spreading } from './inference/older-nx';
import { globFor } from './inference/projects';
import { CORE_PLUGIN } from './layout';
import type { HostOptions } from './registry';
import type { CreateNodes } from './inference/nx-types';

/** Nx asks for a plugin's glob before it gives the options, so these are fixed. */
const MANIFESTS = ['pyproject.toml', 'Cargo.toml', 'CMakeLists.txt', 'compile_flags.txt'];

const HOOKS = ['createMetadata', 'preTasksExecution', 'postTasksExecution'] as const;

const OWN_ENTRY = 'give it an entry of its own in the `plugins` of nx.json';

interface Hosted {
  readonly options: unknown;
  readonly createNodes: CreateNodes;
  readonly createDependencies?: CreateDependencies;
}

/** Core's `createNodes`, followed by those of the plugins in its options. */
export function withHostedNodes<Options>(own: CreateNodes<Options>): CreateNodes<Options> {
  return [
    globFor(...MANIFESTS),
    async (files, options, context) => {
      const hosted = load(options, context.workspaceRoot);
      checkTargetNames(context.nxJsonConfiguration, CORE_DEFAULTS);
      const results = [];
      for (const each of [{ createNodes: own as CreateNodes, options }, ...hosted]) {
        const [glob, create] = each.createNodes;
        const unwanted = MANIFESTS.filter((name) => glob !== globFor(name));
        const matched = files.filter((file) => !unwanted.includes(posix.basename(file)));
        results.push(...(await create(matched, each.options, context)));
      }
      return nxFeatures(context.workspaceRoot)('spread') ? results : spreading(results);
    },
  ];
}

export const hostedDependencies: CreateDependencies = async (options, context) => {
  const edges = [];
  for (const each of load(options, context.workspaceRoot)) {
    edges.push(...((await each.createDependencies?.(each.options, context)) ?? []));
  }
  return edges;
};

function load(given: unknown, workspaceRoot: string): Hosted[] {
  const entries = (given as HostOptions | undefined)?.plugins ?? [];
  if (!Array.isArray(entries)) {
    throw failure(`the \`plugins\` option of ${quote(CORE_PLUGIN)} in nx.json is not a list`);
  }
  return entries.map((entry: unknown) => {
    const name = typeof entry === 'string' ? entry : textAt(entry, 'plugin');
    if (name === undefined) {
      throw failure(`${quote(JSON.stringify(entry))} in nx.json does not name a plugin`, {
        hint: 'write `"@ea/plugin-python/plugin"`, or `{ "plugin": …, "options": … }`',
      });
    }
    if (at(entry, 'include') ?? at(entry, 'exclude')) {
      throw failure(
        `${quote(name)} cannot have an \`include\` or \`exclude\` inside core's entry`,
        {
          hint: OWN_ENTRY,
        },
      );
    }
    return { ...loadPlugin(name, workspaceRoot), options: at(entry, 'options') };
  });
}

function loadPlugin(name: string, workspaceRoot: string): Omit<Hosted, 'options'> {
  const fromWorkspace = createRequire(join(workspaceRoot, 'nx.json'));
  try {
    fromWorkspace.resolve(name);
  } catch {
    throw failure(`nx.json lists ${quote(name)}, which is not installed`, {
      hint: `install it, or remove it from the \`plugins\` option of ${quote(CORE_PLUGIN)}`,
    });
  }
  const plugin = fromWorkspace(name) as NxPlugin;
  const { createNodes, createDependencies } = plugin;
  const globs = [globFor(), ...MANIFESTS.map((each) => globFor(each))];
  if (!createNodes || !globs.includes(createNodes[0]) || HOOKS.some((hook) => plugin[hook])) {
    throw failure(`${quote(name)} needs files or hooks that core's entry does not offer`, {
      hint: OWN_ENTRY,
    });
  }
  return { createNodes, createDependencies };
}
