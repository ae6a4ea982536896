import {
  Action,
  Activity,
  parseModelXml,
  Resource,
  toModelXml,
  toXml,
  Version,
  type ValueChange,
} from '@strolch/model';
import { parseXml } from '@strolch/xml';
import { expect } from 'chai';

const LISTS = ['IntegerList', 'FloatList', 'StringSet'] as const;

/** Java's `split` drops the empty items at the end, unless it found no separator at all. */
function itemsInJava(text: string): string[] {
  const items = text.split(',');
  if (items.length > 1) while (items.at(-1) === '') items.pop();
  return items.map((item) => item.trim());
}

function job(...changes: ValueChange[]) {
  const activity = new Activity({ id: 'j', name: 'J', type: 'Job' });
  activity.addElement(new Action({ id: 'a', name: 'A', type: 'Use', changes }));
  return activity;
}

function exported(element) {
  const warnings: string[] = [];
  const xml = toModelXml([element], { onWarning: ({ message }) => warnings.push(message) });
  const [back]: any[] = parseModelXml(xml, { onWarning: ({ message }) => expect.fail(message) });
  const values = parseXml(xml).children[0].children[0].children.map((tag) => tag.attribute('Value')!);
  return { xml, warnings, back, values };
}

describe('XML that Java reads', () => {
  for (const type of LISTS) {
    it(`has an empty ${type} that is empty there too`, () => {
      const machine = new Resource({ id: 'm', name: 'M', type: 'Machine' });
      machine.addTimedState({ id: 's', type, values: [{ time: 1, value: [] }] });
      for (const element of [machine, job({ time: 1, type, value: [] })]) {
        const { values, warnings, back } = exported(element);
        expect([values.map(itemsInJava), warnings]).to.deep.equal([[[]], []]);
        expect(back.toJSON()).to.deep.equal(element.toJSON());
      }
    });
  }

  it('never has a removal that Java would take for an addition, and says so', () => {
    const removals = [
      [1, 2],
      [NaN, -0, 0.5],
      ['a', '1', ' b,\0'],
    ].map((value, at) => ({ time: 1, type: LISTS[at], value, inverse: true }) as ValueChange);
    const { values, warnings, back, xml } = exported(job(...removals));
    expect(values.map(itemsInJava)).to.deep.equal([[], [], []]);
    expect(back.actions[0].changes).to.deep.equal(removals);
    expect(warnings).to.have.length(3);
    expect(warnings[0]).to.match(/^Activity\/Job\/j\/a: Java Strolch takes no items out at 19/);
    expect(xml).to.include(`<!-- ${warnings[0]} -->`);
  });

  it('is read with the items of a removal in Value, and with an empty Value', () => {
    const xml = toXml(job({ time: 1, type: 'StringSet', value: ['a'], inverse: true }));
    const valueOf = (attributes: string) =>
      (parseModelXml(xml.replace(/Value="," Exact=".*?"/, attributes))[0] as Activity).actions[0].changes[0];
    expect(valueOf('Value="b, c"')).to.deep.include({ value: ['b', 'c'], inverse: true });
    expect(valueOf(`Value="b,c" Exact='["b,c"]'`).value).to.deep.equal(['b,c']);
    expect(valueOf(`Value="edited" Exact='["a"]'`).value).to.deep.equal(['edited']);
    expect(valueOf('Value=""').value).to.deep.equal([]);
  });

  it('names each other value that Java will read differently, and no more', () => {
    const machine = new Resource({ id: 'm--->', name: 'M', type: 'Machine' })
      .setString('bell', '\x07')
      .setStringList('split', ['a;b'])
      .setStringList('kept', ['a,b'])
      .setDouble('tiny', 1e-9)
      .setDouble('noise', 0.1 + 0.2)
      .setDouble('huge', 1e305)
      .setDouble('nan', NaN);
    machine.addTimedState({ id: 'tags', type: 'StringSet', values: [{ time: 1, value: ['a,b'] }] });
    const { warnings, back } = exported(machine);
    expect(warnings.map((warning) => /(\w+): Java Strolch (\w+)/.exec(warning)!.slice(1).join(' '))).to.deep.equal([
      'tags reads',
      'bell reads',
      'split reads',
      'tiny rounds',
    ]);
    expect(back.toJSON()).to.deep.equal(machine.toJSON());
  });
});

describe("a version beyond Java's", () => {
  it('is written as it is, with a warning', () => {
    const outcomes = [2 ** 31 - 1, 2 ** 31].map((version) => {
      const machine = new Resource({ id: 'm', name: 'M', type: 'Machine' });
      machine.version = Version.of({ version, createdBy: 'ida', created: 0 });
      const warnings: string[] = [];
      const xml = toModelXml([machine], { onWarning: ({ message }) => warnings.push(message) });
      return [parseModelXml(xml)[0].version!.version, warnings.join().includes('does not load this file')];
    });
    expect(outcomes).to.deep.equal([
      [2 ** 31 - 1, false],
      [2 ** 31, true],
    ]);
  });
});

describe('XML that Java writes', () => {
  it('is read with the namespace of its schema 2.0, text in CDATA and an empty timed list', () => {
    const [machine]: any[] = parseModelXml(
      `<StrolchModel xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns="https://strolch.li/schema/StrolchModel.xsd"
          xsi:schemaLocation="https://strolch.li/schema/StrolchModel.xsd https://strolch.li/xsd/StrolchModel-2.0.xsd">
        <Resource Id="m" Name="M" Type="Machine">
          <ParameterBag Id="parameters" Name="P" Type="P">
            <Parameter Id="note" Name="Note" Type="Text"><![CDATA[a <b>]]></Parameter>
          </ParameterBag>
          <TimedState Id="s" Name="S" Type="IntegerList"><Value Time="2026-01-02T03:04:05.6Z" Value=""/></TimedState>
        </Resource>
      </StrolchModel>`,
      { onWarning: ({ message }) => expect.fail(message) },
    );
    expect([machine.getText('note'), machine.getTimedState('s').values]).to.deep.equal([
      'a <b>',
      [{ time: Date.parse('2026-01-02T03:04:05.600Z'), value: [] }],
    ]);
  });
});
