import { join } from 'node:path';
import { metadataFileName } from '../../../model/names';
import { forAll, loadMetadata } from '../../../toolchain/modules';
import { verifyLibrary, type VerifyOptions } from '../../../toolchain/verify';
import { batchExecutor, executor, type Task } from '../../task';

async function verify(options: VerifyOptions, { modules, libraries, log }: Task): Promise<void> {
  await forAll(modules, ({ name }) => {
    const reading = loadMetadata(join(libraries, metadataFileName(name)));
    const library = join(libraries, reading.module.library);
    return verifyLibrary(reading, library, (report) => log(`${report}\n`), options);
  });
}

export default executor(verify);
export const batch = batchExecutor(verify);
