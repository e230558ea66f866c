// Packaging refuses a library for the `native` CPU. Where the command and the options already show
// that it will, this says so at once, and not after everything has been compiled and bound.
import type { ProjectGraph, ProjectGraphProjectNode, TargetConfiguration } from '@nx/devkit';
import { EaError, quote, type Diagnostic } from '../model/diagnostic';
import { hostArchitecture, isNative } from '../toolchain/system/host';
import { architectureOf } from '../toolchain/system/platform';
import { at } from './inference/json';
import { modulesOf } from './layout';
import { portableCpuHint } from './portable';

interface Request {
  readonly targets: readonly string[];
  /** Undefined for all. A pattern selects none here, so the executor has the last word. */
  readonly projects?: readonly string[];
  readonly excluded?: readonly string[];
  readonly configuration?: string;
}

/** Flags with which the options that we can see may not be those that count. */
const OVERRIDES = /^--(allow-?native|cpu|target-?triple|exclude-?task-?dependencies|prod)\b/i;

/** Not PyTorch's, which packages nothing for a project that has no operator. */
const ALWAYS_PACKAGES = /^@ea\/plugin-(python|rust|cmake):package$/;

/** Nx tells a plugin only the command line, so this reads its plain forms and no others. */
export function refuseNativePackages(argv: readonly string[], { nodes }: ProjectGraph): void {
  const args = argv.slice(2);
  const request = args.some((each) => OVERRIDES.test(each)) ? undefined : requestOf(args);
  if (!request) return;
  const { projects = Object.keys(nodes), excluded = [] } = request;
  if (!excluded.every((name) => name in nodes)) return;
  if (projects.some((name) => name.startsWith('!'))) return;

  const refusals = projects
    .filter((name) => !excluded.includes(name))
    .flatMap((name) => nodes[name] ?? [])
    .filter((node) => packagesNative(node, request))
    .map(({ name }): Diagnostic => ({
      severity: 'error',
      message: `${quote(name)} compiles for the \`native\` CPU, so its packages may not run on another machine`,
      hint: portableCpuHint(hostArchitecture()),
      see: 'packaging.md#choose-a-cpu-first',
    }));
  if (refusals.length > 0) throw new EaError(refusals);
}

function packagesNative({ data }: ProjectGraphProjectNode, request: Request): boolean {
  const { targets = {} } = data;
  const compile = Object.values(targets).find(({ executor }) => executor === '@ea/core:compile');
  if (!compile || !modulesOf(data).some(({ kind }) => kind === 'source')) return false;
  const { cpu, targetTriple } = optionsOf(compile, request);
  const triple = typeof targetTriple === 'string' ? targetTriple : undefined;
  const isForHost = architectureOf(triple) === hostArchitecture();
  if (!isForHost || !isNative([cpu ?? []].flat().map(String))) return false;
  return request.targets
    .flatMap((name) => targets[name] ?? [])
    .filter(({ executor = '' }) => ALWAYS_PACKAGES.test(executor))
    .some((target) => !optionsOf(target, request).allowNative);
}

function optionsOf(
  target: TargetConfiguration,
  { configuration = '' }: Request,
): Partial<Record<string, unknown>> {
  const { configurations, defaultConfiguration = '' } = target;
  const chosen = at(configurations, configuration) ?? at(configurations, defaultConfiguration);
  return { ...(target.options as object | undefined), ...(chosen as object | undefined) };
}

function requestOf(args: readonly string[]): Request | undefined {
  const [command = '', subject = ''] = args;
  const flags = flagsOf(args);
  const [configuration] = flags.get('configuration') ?? [];
  if (command === 'run-many') {
    const [targets = [], projects, excluded] = ['targets', 'projects', 'exclude'].map((name) =>
      flags.get(name),
    );
    return { targets, projects, excluded, configuration };
  }
  if (command !== 'run') return { targets: [command], projects: [subject], configuration };
  const [project = '', target = '', named = configuration] = subject.split(':');
  return { targets: [target], projects: [project], configuration: named };
}

const ALIASES: Partial<Record<string, string>> = {
  t: 'targets',
  target: 'targets',
  p: 'projects',
  c: 'configuration',
};

/** Each flag with the words after it, which may have commas between them too. */
function flagsOf(args: readonly string[]): Map<string, string[]> {
  const flags = new Map<string, string[]>();
  let words: string[] = [];
  for (const arg of args) {
    const [, flag, value = ''] = /^(?:--?([\w-]+)=?)?(.*)$/s.exec(arg) ?? [];
    if (flag) {
      const name = ALIASES[flag] ?? flag;
      flags.set(name, (words = flags.get(name) ?? []));
    }
    words.push(...value.split(',').filter(Boolean));
  }
  return flags;
}
