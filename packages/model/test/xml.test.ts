import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parseModelXml, Resource, toXml } from '@strolch/model';
import { readModelFile, writeModelFile } from '@strolch/model/node';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { failure, useTimeZone } from '../../../test-support/helpers.js';

const model = (content: string) => `<StrolchModel>${content}</StrolchModel>`;
const resource = (id: string, content = '') => `<Resource Id="${id}" Name="N" Type="T">${content}</Resource>`;
const inBag = (content: string, id = 'r') =>
  resource(id, `<ParameterBag Id="parameters" Name="P" Type="P">${content}</ParameterBag>`);
const parameter = (type: string, value: string, rest = '') =>
  `<Parameter Id="p" Name="P" Type="${type}" Value="${value}" ${rest}/>`;
const include = (file: string) => `<IncludeFile file="${file}"/>`;

describe('model XML', () => {
  useTimeZone('Europe/Zurich');

  it('reads what people type and old releases wrote', () => {
    const [order, job, machine]: any[] = parseModelXml(
      model(`
      <Order Id="o" Name="O" Type="T" State="OPEN" Date="2024-07-01"/>
      <Activity Id="a" Name="A" Type="T"/>
      ${resource('r', '<TimedState Id="s" Name="S" Type="IntegerState" Hidden="TRUE" Index=" 2 "><Value Time="0" Value=" 08 "/></TimedState>')}`),
    );
    expect([order.state, order.date.toISOString(), job.timeOrdering]).to.deep.equal([
      'Planning',
      '2024-06-30T22:00:00.000Z',
      'Series',
    ]);
    expect(machine.getTimedState('s')).to.deep.include({
      type: 'Integer',
      hidden: true,
      index: 2,
      values: [{ time: 0, value: 8 }],
    });
    expect(toXml(order)).to.include('Date="2024-07-01T00:00:00.000+02:00"');
  });

  it('warns of what may surprise', () => {
    const warnings: string[] = [];
    const xml = model(
      inBag(`\n${parameter('Integer', '010', 'Unit="kg"')}`) + inBag(`\n${parameter('Text', 'lost')}`, 's'),
    );
    parseModelXml(xml, { onWarning: ({ message, position }) => warnings.push(`${position?.line} ${message}`) });
    expect(warnings).to.deep.equal([
      '2 <Parameter> has no attribute "Unit". It is ignored.',
      '2 Parameter "p": "010" is read as 8, since a leading 0 means octal. For 10, drop the 0.',
      '3 Parameter "p": The Value of a Text is ignored. Write it between the tags.',
    ]);
  });

  for (const [content, cause] of [
    [parameter('Float', '1,5'), 'Parameter "p": "1,5" is not a Float. Write the decimals after a point'],
    [parameter('Date', '2023-02-29'), 'that month has the days 01 to 28'],
    [parameter('Date', '01/02/2024'), 'Write it as 2024-12-31'],
    [parameter('Duration', 'PT1MS'), 'Write PT0.001S for a millisecond'],
    [parameter('integer', '1'), '"integer" is not a parameter type. Did you mean "Integer"?'],
    [parameter('String', '', 'uom="kg"'), 'has no attribute "uom". Did you mean "Uom"?'],
    [parameter('String', '', 'Hidden="yes"'), 'Hidden "yes" is not a Boolean'],
    ['<Parameter Id="p" Name="P" Type="String"/>', 'needs the attribute Value'],
    ['<Parameter Id="p" Name="P" Type="String" Value="">text</Parameter>', 'Only a parameter of the type Text'],
    ['<parameter/>', '<parameter> is not allowed in <ParameterBag>. Did you mean "Parameter"?'],
  ]) {
    it(`gives file, line and cause for ${content}`, () => {
      for (const before of [
        '',
        inBag(
          parameter(
            /Type="([A-Z]\w+)"/.exec(content)?.[1] ?? 'String',
            /Date/.test(content) ? '-' : /Duration/.test(content) ? 'P1D' : '1',
          ),
          'first',
        ),
      ]) {
        expect(() => parseModelXml(model(before + inBag(`\n  ${content}`)), { file: 'm.xml' }))
          .to.throw(/^m\.xml:2:3: /)
          .with.property('message')
          .that.includes(cause);
      }
    });
  }

  it('refuses a second parameter or bag of one id, and an unknown root', () => {
    expect(() => parseModelXml(inBag(`${parameter('String', '')}\n${parameter('String', '')}`))).to.throw(
      'line 2, column 1: Parameter "p": The bag "parameters" already has',
    );
    expect(() => parseModelXml(resource('r', '<ParameterBag Id="b" Name="B" Type="B"/>'.repeat(2)))).to.throw(
      'There is already a bag "b"',
    );
    expect(() => parseModelXml('<Strolchmodel/>')).to.throw('Did you mean "StrolchModel"?');
    expect(() => parseModelXml('<Activity Id="a" Name="A" Type="T">'.repeat(101) + '</Activity>'.repeat(101))).to.throw(
      'limit of 100',
    );
  });

  it('can report every faulty element and go on', () => {
    const errors: any[] = [];
    const xml = model([inBag(parameter('Integer', 'x'), 'a'), resource('b'), '<Thing/>'].join('\n'));
    const elements = parseModelXml(xml, { onError: (error) => errors.push(error.position?.line) });
    expect([elements.map(({ id }) => id), errors]).to.deep.equal([['b'], [1, 3]]);
  });

  it('writes lists that Java reads alike, and takes an edited value over the exact one', () => {
    const xmlOf = (items: string[]) => toXml(new Resource({ id: 'r', name: 'R', type: 'T' }).setStringList('p', items));
    expect(xmlOf(['a,b', 'c'])).to.include('Value="a,b; c"/>');
    expect(parseModelXml(xmlOf(['a;b']).replace('Value="a;b"', 'Value="x"'))[0].get('p')).to.deep.equal(['x']);
  });
});

describe('a model file', () => {
  it('expands includes in place, and can be written as one', async () => {
    const folder = folderWith({
      'main.xml': model(resource('1') + include('sub\\a.xml') + resource('4')),
      'sub/a.xml': model(resource('2') + include('../b.xml')),
      'b.xml': resource('3'),
    });
    await writeModelFile(join(folder, 'all.xml'), await readModelFile(join(folder, 'main.xml')));
    expect((await readModelFile(join(folder, 'all.xml'))).map(({ id }) => id)).to.deep.equal(['1', '2', '3', '4']);
    expect(() => parseModelXml(model(include('b.xml')))).to.throw('works only in a model file');
  });

  const chain = Object.fromEntries(
    Array.from({ length: 40 }, (_, index) => [`data/${index}.xml`, model(include(`${index + 1}.xml`))]),
  );
  for (const [content, message] of [
    [include('none.xml'), /main\.xml:2:1: The file .*none\.xml does not exist/],
    [include('main.xml'), /main\.xml:2:1: "main.xml" includes itself/],
    [include('../outside.xml'), /main\.xml:2:1: .* lies outside the folder/],
    [include('link.xml'), /main\.xml:2:1: .* lies outside the folder/],
    [include('0.xml'), /deeper than the limit of 32/],
    [include('r.xml') + include('r.xml'), /included for the second time/],
    [resource('r') + include('r.xml'), /r\.xml:1:1: Resource\/T\/r is already defined at .*main\.xml:2/],
  ] as const) {
    it(`refuses ${content}`, async () => {
      const folder = folderWith({
        'data/main.xml': model(`\n${content}`),
        'data/r.xml': resource('r'),
        'outside.xml': model(''),
        ...chain,
      });
      symlinkSync(join(folder, 'outside.xml'), join(folder, 'data/link.xml'));
      expect((await failure(readModelFile(join(folder, 'data/main.xml')))).message).to.match(message);
    });
  }
});
