import { bindFiles, buildKernel, embeddedFrom, runChecked, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-js';
import { buildNative } from '@ea/plugin-js/native';
import { join } from 'node:path';
import type { Suite, Target } from '../../suite';

const TARGETS: readonly Target[] = [
  { task: 'dot, 16 elements', subject: 'native', peer: 'napi-rs', atMost: { times: 0.5 } },
  ...['dot', 'saxpy', 'scan', 'blur'].flatMap((name): Target[] => [
    ...['4096', '1M'].map((length) => ({
      ...{ task: `${name}, ${length} elements`, subject: 'wasm, alloc' },
      ...{ peer: 'native', atMost: { times: 1.6 } },
    })),
    {
      ...{ task: `${name}, 4096 elements`, subject: 'wasm, copies' },
      ...{ peer: 'JavaScript', atMost: { times: 0.45 } },
    },
  ]),
];

export const measure: Suite = async ({ sources, scratch }) => {
  const source = join(sources, 'kernels.ea');
  const { module, metadata, library } = await buildKernel(source, scratch);
  await buildKernel(source, join(scratch, 'wasm'), { platform: 'wasm' });
  const embedded = embeddedFrom((platform) => join(scratch, platform));
  await bindFiles([metadata], language, scratch, { native: true, embedded });
  writeFiles(scratch, await buildNative([module], scratch));

  await runChecked('build the peer', 'cargo', ['build', '--release'], { cwd: sources });
  const args = [
    join(sources, 'measure.mjs'),
    join(scratch, 'kernels.mjs'),
    join(sources, 'target/release/libby_napi.so'),
  ];
  const printed = await runChecked('run the benchmark', process.execPath, args, {
    env: { KERNELS: library },
  });
  const peer = await runChecked('ask its version', 'cargo', ['pkgid', 'napi'], { cwd: sources });
  const measurements = printed
    .trim()
    .split('\n')
    .map((line) => {
      const [task = '', subject = '', time] = line.split('\t');
      return { task, subject, nanoseconds: Number(time) };
    });
  const versions = [`Node ${process.versions.node}`, `napi-rs ${peer.trim().replace(/.*@/, '')}`];
  return { versions, measurements, targets: TARGETS };
};
