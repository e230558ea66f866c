import { symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { FINGERPRINT_SYMBOL } from '../model/names';
import { filesIn, workIn } from '../toolchain/testing';
import { pruneLibraries, pruneModuleFiles } from './prune';

it("removes a deleted kernel's files, and nobody else's", () => {
  workIn({
    'libkept.so': FINGERPRINT_SYMBOL,
    'kept.ea.json': '',
    'libprebuilt.so': '',
    'prebuilt.ea.json': '',
    'libonly_compiled.so': FINGERPRINT_SYMBOL,
    'libforeign.so': '',
    'index.js': '',
  });
  pruneLibraries('.', [{ kind: 'source', name: 'kept', path: 'kept.ea' }]);
  expect(filesIn('.')).toEqual(['index.js', 'kept.ea.json', 'libforeign.so', 'libkept.so']);
});

it('leaves a link that leads nowhere', () => {
  workIn();
  symlinkSync('gone', 'libtheirs.so');
  pruneLibraries('.', []);
  expect(filesIn('.')).toEqual(['libtheirs.so']);
});

it("removes a renamed kernel's file from the folder of a target that has not run", () => {
  const kept = ['k/dist/go-native/libnew_go.so', 'k/dist/go-native/runtime.so'];
  workIn(Object.fromEntries([...kept, 'k/dist/go-native/libold_go.so'].map((path) => [path, ''])));
  const native = {
    outputs: ['{projectRoot}/dist/go-native'],
    metadata: { eaModuleFile: 'lib*_go.so' },
  };
  const metadata = { ea: { modules: [{ kind: 'source', name: 'new', path: 'new.ea' }] } };
  pruneModuleFiles('.', { root: 'k', targets: { native }, metadata });
  expect(filesIn('.')).toEqual(kept);
});
