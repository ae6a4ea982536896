import assert from 'node:assert/strict';
import { resource, times, type Session } from './session.js';

const PARTS = 48;
export const WRITERS = 3;

/** One commit of 51 elements: the writer's parts move to the next step, its marker is replaced, and the shared total rises. */
export function advance(session: Session, writer: number): Promise<number> {
  return session.write(async (tx) => {
    const total = (await tx.getResourceBy('Total', 'total')) ?? resource('Total', 'total');
    const step = ((await tx.getResourceBy('Part', `${writer}.0`))?.getInteger('step') ?? 0) + 1;
    for (let part = 0; part < PARTS; part++)
      tx.addOrUpdate(resource('Part', `${writer}.${part}`).setInteger('step', step));
    if (step > 1) tx.remove({ objectType: 'Resource', type: 'Marker', id: `${writer}.${step - 1}` });
    tx.add(resource('Marker', `${writer}.${step}`));
    tx.addOrUpdate(total.setInteger('steps', total.getInteger('steps') + 1));
    return step;
  });
}

/** The step that each writer has reached. It throws if any commit is there in part, or its history or audit is not. */
export function readLedger(session: Session): Promise<number[]> {
  return session.read(async (tx) => {
    const all = async (type: string) => {
      const found: any[] = [];
      for await (const element of tx.stream('Resource', type)) found.push(element);
      return found;
    };
    const [parts, markers, [total]] = [await all('Part'), await all('Marker'), await all('Total')];
    const steps = times(WRITERS, (writer) => {
      const own = parts.filter(({ id }) => id.startsWith(`${writer}.`)).map((part) => part.getInteger('step'));
      if (own.length > 0) assert.deepEqual(own, Array(PARTS).fill(own[0]));
      return own[0] ?? 0;
    });
    const commits = steps.reduce((sum, step) => sum + step);
    assert.deepEqual(
      markers.map(({ id }) => id).sort(),
      steps.flatMap((step, writer) => (step > 0 ? `${writer}.${step}` : [])),
    );
    assert.equal(total?.getInteger('steps') ?? 0, commits);
    const { versioning, audit } = session.realm.settings;
    if (versioning)
      assert.equal((await tx.getVersions({ objectType: 'Resource', type: 'Total', id: 'total' })).length, commits);
    if (audit)
      assert.equal((await tx.getAudits({ elementSubType: 'Total', elementAccessed: 'total', limit: 1 })).size, commits);
    return steps;
  });
}
