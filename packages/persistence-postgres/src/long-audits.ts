import type { Audit, Seed } from '@strolch/engine';

/** An entry of an index holds 2,704 bytes, of which the realm and the type take some. Java's audits have no limit. */
const MOST_BYTES = 2000;

/** Shortens what the index of the audits could not hold, which would otherwise fail a whole import. */
export async function* withIndexableAudits(
  parts: AsyncIterable<Seed> | Iterable<Seed>,
  warn: (message: string) => void,
): AsyncGenerator<Seed> {
  const shortened = (audit: Audit): Audit => {
    if (Buffer.byteLength(audit.elementAccessed) <= MOST_BYTES) return audit;
    warn(`The audit ${audit.id} keeps only the first ${MOST_BYTES} bytes of what it accessed.`);
    const { read } = new TextEncoder().encodeInto(audit.elementAccessed, new Uint8Array(MOST_BYTES));
    return { ...audit, elementAccessed: `${audit.elementAccessed.slice(0, read)}…` };
  };
  for await (const part of parts) yield part.audits ? { ...part, audits: part.audits.map(shortened) } : part;
}
