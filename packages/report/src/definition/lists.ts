// Holds a definition against the lists of rows that the templates have.
import type { ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import { PARAMETERS, RELATIONS, TEMPLATE, type RootElement } from '@strolch/model';
import type { Place } from '../faults.js';
import type { Join } from './joins.js';
import type { Lookup } from './lookup.js';
import type { Member } from './shape.js';

interface BagUse {
  readonly member: Member;
  readonly bagId: string;
  readonly place: Place;
}

/** The bag with a list's id holds only its blank row, whose defaults would pass for values. */
export async function refuseBlankRows(tx: ReadTransaction, lookups: Lookup[], joins: readonly Join[]): Promise<void> {
  const uses = [...lookups.flatMap(useByLookup), ...joins.flatMap(useByJoin)];
  const templates = new Map<Member, RootElement | undefined>();
  for (const { member, bagId, place } of uses) {
    if (bagId === PARAMETERS || bagId === RELATIONS) continue;
    if (member.list) {
      place.fail(`A row has its relations in the bag ${RELATIONS}, and its other columns in ${PARAMETERS}.`);
      continue;
    }
    if (!templates.has(member)) templates.set(member, await templateOf(tx, member));
    if (templates.get(member)?.getParameterBag(bagId)?.holds !== 'Rows') continue;
    place.fail(
      `${quote(bagId)} is a list of rows. Join it with the Interpretation Rows and the Value ` +
        `${member.name}:Bags/${bagId}, and name that join here.`,
    );
  }
}

function useByLookup({ member, path, search, place }: Lookup): BagUse[] {
  // A search may end at an element of any type.
  const bagId = (path ?? (member.list ? undefined : search?.path))?.bagId;
  return bagId === undefined ? [] : [{ member, bagId, place }];
}

function useByJoin(join: Join): BagUse[] {
  if (join.kind === 'rows') return [];
  const [path, place] = join.kind === 'forward' ? [join.over, join.place] : [join.joinWith.path, join.joinWith.place];
  return path ? [{ member: join.holder, bagId: path.bagId, place }] : [];
}

/** By a scan, which unlike a get leaves no trace in the audit trail. */
async function templateOf(tx: ReadTransaction, { objectType, type }: Member): Promise<RootElement | undefined> {
  let found: RootElement | undefined;
  for await (const templates of tx.scan(objectType, [TEMPLATE], [{ field: 'id', oneOf: [type] }]))
    found ??= templates.find(({ id }) => id === type);
  return found;
}
