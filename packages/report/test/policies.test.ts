import { PolicyHandler } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import { checkReport, EqualsReportFilter, ReportFilterPolicy, ReportPolicy, type Field } from '@strolch/report';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { resource, useWorld } from './support.js';

class Between extends ReportFilterPolicy {
  override parseOperand(operand: string): Field {
    if (!/^\d+\.\.\d+$/.test(operand)) throw new ValidationError('Write 1..5.');
    return { type: 'IntegerList', value: operand.split('..').map(Number) };
  }

  matches({ value }: Field, range: Field) {
    return value >= range.value[0] && value <= range.value[1];
  }
}

class Loosely extends EqualsReportFilter {
  override matches(left: Field, right: Field) {
    return String(left.value).toLowerCase() === String(right.value).toLowerCase();
  }
}

class Failing extends ReportFilterPolicy {
  matches(): boolean {
    throw new TypeError('a bug');
  }
}

class PerCurrency extends ReportPolicy {
  override readonly addedTypes = { Currency: 'Resource' } as const;
  override readonly lookups = { $worth: (book, row) => book.get('copies') * row.get('Currency').get('rate') };
  currencies;
  unit;

  override async initialize(definition) {
    this.unit = definition.getString('unit');
    this.currencies = await this.tx.getAll(
      ['chf', 'eur'].map((id) => ({ objectType: 'Resource', type: 'Currency', id }) as const),
    );
  }

  override expand(row) {
    return this.currencies.map((currency) => new Map(row).set('Currency', currency));
  }

  override keep(row) {
    return row.get('Book').id !== 'b1';
  }

  override formatColumn(columnId: string, field) {
    return columnId === 'copies' ? `${field.value} ${this.unit}` : undefined;
  }
}

describe("a user's policies", () => {
  const world = useWorld(
    () => [
      ...[1, 3, 9].map((copies) => resource('Book', `b${copies}`, { copies })),
      resource('Currency', 'chf', { rate: 2 }),
      resource('Currency', 'eur', { rate: 5 }),
    ],
    { dataStoreMode: 'TRANSACTIONAL' },
    { register: { 'shop.PerCurrency': PerCurrency } },
    PolicyHandler,
  );
  before(() => {
    for (const [key, policy] of Object.entries({ Between, Loosely, Failing }))
      world.runtime.getComponent(PolicyHandler).register(key, policy);
  });
  const passing = (...filter) => world.rows({ base: 'Book', filters: [filter as any] });

  it('filter with an operand of their own, negated too, and through ValueRef', async () => {
    expect(await passing('Between', '2..9', 'Book copies')).to.deep.equal(['b3', 'b9']);
    expect(await passing('Between', '!2..9', 'Book copies')).to.deep.equal(['b1']);
    expect(await passing('ValueRef', '!Loosely', 'Book $id', 'Book $name')).to.deep.equal([]);
    expect((await failure(passing('Between', '2', 'Book copies'))).message).to.match(/"filter0".*Write 1\.\.5\.$/);
  });

  it('are not mistaken for the built-in filter that they extend', async () => {
    expect(await passing('Loosely', 'B3', 'Book $id')).to.deep.equal(['b3']);
  });

  it('add rows, lookups, a test and a format', async () => {
    const rows = await world.rows({
      base: 'Book',
      policy: 'java:shop.PerCurrency',
      settings: { unit: 'pcs' },
      columns: { copies: 'Book copies', currency: 'Currency $id', worth: 'Book $worth' },
      filters: [['LessThan', '40', 'Book $worth']],
      ordering: ['Book $worth'],
    });
    expect(rows).to.deep.equal(['3 pcs|chf|6.0', '3 pcs|eur|15.0', '9 pcs|chf|18.0']);
  });

  it('fail a run with their own error, which a check reports', async () => {
    expect(await failure(passing('Failing', '', 'Book $id'))).to.be.instanceOf(TypeError);
    const [fault] = await world.runtime.read(world.admin, (tx) => checkReport(tx, 'r'));
    expect(fault.message).to.equal('Report "r": One of its policies failed: a bug');
  });
});
