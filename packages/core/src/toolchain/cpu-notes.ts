import { programOf } from '../body/program';
import type { LinkJob } from '../link/job';
import { asNote, placeIn, type Note } from '../model/diagnostic';
import { notesOfFma } from '../pipeline/fastmath';
import type { SourceReading } from '../source/read-source';

/** What is slower than it could be on the CPUs of this build. */
export function cpuNotes(reading: SourceReading, { platform, builds }: LinkJob): Note[] {
  const { module, fastMath, file } = reading;
  const lacking = builds.find(({ features }) => !features.some(({ name }) => /^fma4?$/.test(name)));
  if (!lacking || platform.architecture !== 'x86_64') return [];
  const place = placeIn(file);
  return module.exports
    .filter(({ name }) => !fastMath.has(name))
    .flatMap(({ name }) => notesOfFma(programOf(reading), name, lacking.cpu))
    .map((each) => asNote(place(each, each.span)));
}
