import { fromFullJson, parseModelXml, toFullJson, toModelXml, toXml } from '@strolch/model';
import { fromRecord, toRecord } from '@strolch/model/store';
import { expect } from 'chai';
import fc from 'fast-check';
import { anyElement, contentOf } from '../../../test-support/arbitraries.js';
import { useTimeZone } from '../../../test-support/helpers.js';

const throughBytes = (text: string) => new TextDecoder().decode(new TextEncoder().encode(text));
const forms = {
  XML: (element) => parseModelXml(new TextEncoder().encode(toXml(element)))[0],
  'XML in a model': (element) => parseModelXml(toModelXml([element, element]))[1],
  'full JSON': (element) => fromFullJson(JSON.parse(throughBytes(JSON.stringify(toFullJson(element))))),
  'its record': (element) => fromRecord(JSON.parse(throughBytes(JSON.stringify(toRecord(element))))),
  cloning: (element) => element.getClone(true),
};

for (const zone of ['Europe/Amsterdam', 'America/St_Johns']) {
  describe(`any element, in ${zone}`, () => {
    useTimeZone(zone);
    for (const [form, roundTrip] of Object.entries(forms)) {
      it(`survives ${form}`, () => {
        const survives = (element) => {
          const before = contentOf(element);
          expect(contentOf(roundTrip(element))).to.deep.equal(before);
        };
        fc.assert(fc.property(anyElement, survives), { seed: zone.length + form.length, numRuns: 120 });
      });
    }
  });
}
