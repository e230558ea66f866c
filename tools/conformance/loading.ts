import { platformNamed, type Language } from '@ea/core';
import { bindFiles, runChecked, type RunResult } from '@ea/core/toolchain';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildSource } from './fixtures';

/** Runs a program that prints `answer()` of the module `k`, or fails with the loader's error. */
export type Program = (env: Readonly<Record<string, string>>) => Promise<RunResult>;

/** How one language is put through the rules on finding and refusing a library. */
export interface Loader {
  readonly language: Language;
  /** What the program prints just before the loader's message. */
  readonly errorPrefix: string;
  /** That of the libraries, if it is not this machine's, and a C compiler for it. */
  readonly platform?: string;
  readonly cc?: string;
  /** Makes the program from the binding in that folder. */
  readonly build: (bindings: string) => Program | Promise<Program>;
}

type Document = { readonly exports: readonly object[] } & Record<string, unknown>;

export function answering(answer: number): string {
  return `export func answer() -> i32 { return ${answer} }\n`;
}

/** The module `k`, laid out in `folder` as Nx lays it out. `edit` changes its metadata first. */
export async function bindProject(
  folder: string,
  language: Language,
  source = answering(1),
  edit = (document: Document): object => document,
  platform?: string,
): Promise<{ lib: string; bindings: string }> {
  const [lib, bindings] = [join(folder, 'lib'), join(folder, language.name)];
  const metadata = await buildSource(lib, 'k', source, { platform });
  const document = JSON.parse(readFileSync(metadata, 'utf8')) as Document;
  writeFileSync(metadata, JSON.stringify(edit(document)));
  await bindFiles([metadata], language, bindings);
  return { lib, bindings };
}

/** Declares the tests that every loader must pass. They work in `root`. */
export function conformLoading(root: string, loader: Loader): void {
  const { language, errorPrefix, platform, cc = 'cc', build } = loader;
  const { prefix, library: ending } = platformNamed(platform ?? 'linux-x64').files;
  const file = `${prefix}k${ending}`;
  const rebuild = (folder: string, source: string): Promise<string> =>
    buildSource(folder, 'k', source, { platform });
  interface Project {
    readonly lib: string;
    readonly bindings: string;
    readonly output: (env?: Readonly<Record<string, string>>) => Promise<string>;
  }
  async function project(
    name: string,
    source?: string,
    edit?: (document: Document) => object,
  ): Promise<Project> {
    const folders = await bindProject(join(root, name), language, source, edit, platform);
    const program = await build(folders.bindings);
    const output: Project['output'] = async (env = {}) => {
      const { stdout, stderr } = await program(env);
      return (stdout + stderr).trim();
    };
    return { ...folders, output };
  }

  it('looks in EA_LIBRARY_PATH, beside itself, where it was built, then asks the system', async () => {
    const { lib, bindings, output } = await project('order');
    const [chosen, system] = [join(root, 'chosen'), join(root, 'system')];
    await rebuild(chosen, answering(3));
    await rebuild(system, answering(4));
    const env = { LD_LIBRARY_PATH: system };

    expect(await output(env)).toBe('1');
    renameSync(lib, `${lib}-gone`);
    expect(await output(env)).toBe('4');
    renameSync(`${lib}-gone`, lib);
    await rebuild(bindings, answering(2));
    expect(await output(env)).toBe('2');
    expect(await output({ ...env, EA_LIBRARY_PATH: `/nowhere::${chosen}` })).toBe('3');
  });

  it('names a file that is no library, and lists the places that it tried', async () => {
    const { lib, bindings, output } = await project('missing');
    writeFileSync(join(lib, file), 'not a library');
    expect(await output()).toContain(`${errorPrefix}cannot load ${lib}/${file}`);

    renameSync(join(lib, file), join(lib, 'gone'));
    const message = await output({ EA_LIBRARY_PATH: '/nowhere' });
    expect(message).toContain(
      `${errorPrefix}cannot find ${file}; build it, or put its folder in EA_LIBRARY_PATH. Tried:\n  /nowhere/${file}\n`,
    );
    expect(message).toContain(`  ${bindings}/${file}\n  ${lib}/${file}\n  the system loader`);
  });

  it('refuses a library whose signature or cap has changed, but not its bodies or comments', async () => {
    const other = (params: string): string => `export func other(out a: *mut i32 ${params}) {}\n`;
    const { lib, output } = await project('stale', answering(1) + other('[cap: 2]'));
    for (const changed of ['[cap: 2], k: i32', '[cap: 3]']) {
      await rebuild(lib, answering(1) + other(changed));
      const message = await output();
      expect(message).toContain(`${errorPrefix}${lib}/${file} and `);
      expect(message).toContain('different interfaces; rerun');
    }
    await rebuild(lib, `// Now documented.\n${answering(5)}${other('[cap: 2]')}`);
    expect(await output()).toBe('5');
  });

  it('takes only the last part of `library`, and needs no fingerprint', async () => {
    const { output } = await project('foreign', undefined, ({ exports }) => ({
      library: `target/kernels/${file}`,
      exports,
    }));
    expect(await output()).toBe('1');
  });

  it('passes on why this CPU cannot run the library', async () => {
    const { lib, output } = await project('cpu', undefined, ({ library, exports }) => ({
      library,
      exports,
    }));
    writeFileSync(join(lib, 'k.c'), 'const char *__ea_cpu_error(void) { return "it needs AVX"; }');
    await runChecked('link', cc, ['-shared', '-fPIC', 'k.c', '-o', file], { cwd: lib });
    const message = (await output()).replace(/^Traceback.*\n( .*\n)*/, '');
    expect(message).toBe(`${errorPrefix}cannot use ${lib}/${file}: it needs AVX`);
  });

  it.each(['absent', 'cbrt'])('does not take %s from anywhere else', async (name) => {
    const source = `${answering(1)}export func needs_libm(x: f32) -> f32 { return exp(x) }`;
    const { output } = await project(name, source, ({ library, exports }) => ({
      library,
      exports: [...exports, { name, args: [] }],
    }));
    expect(await output()).toContain(`${file} does not export \`${name}\``);
  });
}
