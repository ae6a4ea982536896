import { Action, Activity, Resource, toFullJson } from '@strolch/model';
import { expect } from 'chai';

describe('a large element', () => {
  it('takes each policy without copying the others, and shares no change with a clone', () => {
    const element: any = new Resource({ id: 'r', name: 'R', type: 'T' }).setPolicyDef('a', 'key:1');
    const held = element._policies;
    expect(element.setPolicyDef('b', 'key:2')._policies).to.equal(held);
    const clone = element.getClone();
    element.setPolicyDef('a', undefined);
    clone.setPolicyDef('c', 'key:3');
    expect([element, clone].map(({ policies }) => [...policies.keys()].join(''))).to.deep.equal(['b', 'abc']);
  });

  it('is walked once for the state of each activity, however deep its actions lie', () => {
    let visits = 0;
    class Counted extends Action {
      override get objectType() {
        visits++;
        return 'Action' as const;
      }
    }
    let activity = new Activity({ id: 'a', name: 'A', type: 'T' });
    activity.addElement(new Counted({ id: 'x', name: 'X', type: 'T', state: 'Planned' }));
    for (let depth = 1; depth < 99; depth++) {
      const outer = new Activity({ id: 'a', name: 'A', type: 'T' });
      outer.addElement(new Activity({ id: 'empty', name: 'Empty', type: 'T' }));
      outer.addElement(activity);
      activity = outer;
    }
    expect(toFullJson(activity).state).to.equal('Planned');
    expect(visits).to.be.below(200);
  });
});
