// Runs one stage with the built packages. Prints its time, and what it added to the peak of memory.
import { writeMetadata } from '@ea/core';
import { bindFiles, loadSource, writeFiles } from '@ea/core/toolchain';

const [stage, source = ''] = process.argv.slice(2);
const metadata = `${source}.json`;
const plugin = /** @type {{ language: import('@ea/core').Language } | undefined} */ (
  stage === 'metadata' ? undefined : await import(`@ea/plugin-${stage}`)
);

const [start, before] = [process.hrtime.bigint(), process.memoryUsage.rss()];
if (plugin) await bindFiles([metadata], plugin.language, 'out', { native: true });
else writeFiles('.', [{ path: metadata, content: writeMetadata(loadSource(source).module) }]);
console.log(`${process.hrtime.bigint() - start} ${process.resourceUsage().maxRSS * 1024 - before}`);
