import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatValue, parseValue, stringifyJson, toFlatJson, toFullJson, toModelXml } from '@strolch/model';
import { readModelFile } from '@strolch/model/node';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { useTimeZone } from '../../../test-support/helpers.js';

/** The deliberate differences from Java that these tests excuse, by their names in docs/coming-from-java.md. */
const VALUE_DIFFERENCES = {
  'floats are not rounded': {
    'Float 0.123456785': '0.123456785',
    'Float 0.123456795': '0.123456795',
    'Float 0.000000004': '4.0E-9',
    'Float -0.000000004': '-4.0E-9',
  },
  'list items may hold separators': { 'StringList a,b;c': 'a,b; c', 'StringList a,b;': 'a,b;' },
  'typed values are read': {
    'Boolean  true ': 'true',
    'Integer  1': '1',
    'Integer 08': '8',
    'IntegerList  ': '',
    'Date 2024-01-01': '2024-01-01T00:00:00Z',
    'Date 2024-01-01T10:00:00.123': '2024-01-01T10:00:00.123Z',
    'Date 2024-01-01T10:00:00+0100': '2024-01-01T09:00:00Z',
    'Duration PT1.5H': 'PT1H30M',
  },
  'impossible values are refused': { 'Date 2024-02-30T00:00:00Z': undefined },
};

/** Puts into Java's answer for all-types.xml what Java loses. */
function excuseAllTypes([parameters, , states]: any[], flat: boolean) {
  // Floats are not rounded.
  for (const [id, text] of Object.entries({
    floatSum: '0.30000000000000004',
    floatMin: '5.0E-324',
    floatNegativeZero: '-0.0',
  })) {
    if (flat) parameters[id] = Number(text) + 0;
    else parameters.parameterBags.floats.parameters[id].value = text;
  }
  if (flat) return;
  // Timed-state attributes survive JSON.
  Object.assign(states.timedStates.integerState, { hidden: true, index: 3, interpretation: 'Count', uom: 'pcs' });
  states.timedStates.floatState.uom = 'kg';
}

/** Empty bags survive JSON. */
function excuseEmptyBags(json: any) {
  for (const bag of Object.values<any>(json.parameterBags ?? {})) {
    if (Object.keys(bag.parameters).length === 0) delete json.parameterBags[bag.id];
  }
}

/** Java writes the members of a set in hash order. */
const sortSet = (key: string, value: any) =>
  key === 'value' && /^(grün|red|blue), /.test(value) ? value.split(', ').sort().join(', ') : value;

describeConformance('model files', (conformance) => {
  useTimeZone('UTC');
  const folder = join(conformance, 'model');
  const answers = (readdirSync(folder, { recursive: true }) as string[]).filter((file) =>
    /\.(full|flat)\.json$/.test(file),
  );

  it('has answers to compare with', () => expect(answers).to.have.length.above(50));

  for (const answer of answers) {
    it(`gives ${answer}`, async () => {
      const flat = answer.endsWith('.flat.json');
      const started = Date.now();
      const elements = await readModelFile(join(folder, answer.replace(/\.\w+\.json$/, '.xml')), { root: folder });
      const expected = JSON.parse(readFileSync(join(folder, answer), 'utf8'), sortSet);
      if (answer.startsWith('all-types.')) excuseAllTypes(expected, flat);

      expect(elements).to.have.length(expected.length);
      elements.forEach((element, index) => {
        if (expected[index].$error) return expect(() => toFlatJson(element)).to.throw('has no flat form');
        const actual = JSON.parse(stringifyJson(flat ? toFlatJson(element) : toFullJson(element)), sortSet);
        excuseEmptyBags(actual);
        if (expected[index].date === '$now') {
          expect(Date.parse(actual.date)).to.be.within(started, Date.now());
          actual.date = '$now';
        }
        return expect(actual).to.deep.equal(expected[index]);
      });
    });
  }

  it('writes a Long beyond 2^53 as a bare, exact number', async () => {
    const [element] = await readModelFile(join(folder, 'all-types.xml'));
    expect(stringifyJson(toFlatJson(element))).to.include(
      '"longAbove53":9007199254740993,"longMax":9223372036854775807',
    );
  });

  it('reads what Java wrote, and writes its tags in the same order', async () => {
    const file = join(folder, 'all-types.written.xml');
    const outline = (xml: string) => xml.match(/<[A-Z]\w+( Id="[^"]*")?/g);
    expect(outline(toModelXml(await readModelFile(file)))).to.deep.equal(outline(readFileSync(file, 'utf8')));
    const [element] = await readModelFile(file);
    expect(element.getString('strings', 'stringNewline')).to.equal('line 1 line 2 tabbed');
  });

  const differences = Object.entries(VALUE_DIFFERENCES);
  for (const { type, input, output, items } of JSON.parse(
    readFileSync(join(folder, 'parameter-values.json'), 'utf8'),
  )) {
    const key = `${type} ${input}`;
    const [difference, ours] = differences.find(([, cases]) => key in cases) ?? [];
    it(`reads ${type} "${input}"${difference ? ` (${difference})` : ''}`, () => {
      const expected = ours ? ours[key] : output;
      if (expected === undefined)
        return expect(() => parseValue(type, input))
          .to.throw()
          .with.property('code', 'INVALID_INPUT');
      const value: any = parseValue(type, input);
      if (items) expect(value.map((item) => formatValue(type.replace('List', ''), item))).to.deep.equal(items);
      return expect(formatValue(type, value)).to.equal(expected);
    });
  }
});
