import { join } from 'node:path';
import { forAll } from '../../../model/for-all';
import { metadataFileName } from '../../../model/names';
import { loadMetadata } from '../../../toolchain/modules';
import { verifyLibrary, type VerifyOptions } from '../../../toolchain/verify';
import { batchExecutor } from '../../batch';
import { checkingOptions } from '../../options';
import { executor, type Task } from '../../task';
import schema from './schema.json';

async function verify(options: VerifyOptions, { modules, libraries, log }: Task): Promise<void> {
  await forAll(modules, ({ name }) => {
    const reading = loadMetadata(join(libraries, metadataFileName(name)));
    const library = join(libraries, reading.module.library);
    return verifyLibrary(reading, library, (report) => log(`${report}\n`), options);
  });
}

const work = checkingOptions(schema, verify);

export default executor(work);
export const batch = batchExecutor(work);
