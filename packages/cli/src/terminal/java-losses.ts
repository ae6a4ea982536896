import { writeModelXml, type RootElement } from '@strolch/model';
import { countOf, tell, warn } from './output.js';

const MOST_TOLD = 20;

/** As `writeModelXml`, and tells the person what Java Strolch will read differently. */
export async function* writeTellingLosses(
  elements: Iterable<RootElement> | AsyncIterable<RootElement>,
): AsyncGenerator<string> {
  let count = 0;
  yield* writeModelXml(elements, {
    onWarning(warning) {
      if (++count <= MOST_TOLD) warn(warning);
    },
  });
  if (count > MOST_TOLD)
    tell(`warning: Java Strolch misreads ${countOf(count - MOST_TOLD, 'more value')}. Comments in the XML name all.`);
}
