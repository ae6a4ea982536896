import { Action, Activity, Duration, fromTemplate, Order, Resource } from '@strolch/model';

const DAY = 86_400_000;
const MAY = Date.UTC(2025, 4, 1, 8);

const supplierRef = { interpretation: 'Resource-Ref', uom: 'Supplier' };
const indexed = (parameters: any[]) => parameters.map((parameter, index) => ({ ...parameter, index }));

/** It has a parameter of every type. */
const partTemplate = new Resource({
  id: 'Part',
  name: 'Part',
  type: 'Template',
  bags: [
    {
      id: 'parameters',
      name: 'Parameters',
      parameters: indexed([
        { id: 'stock', name: 'In stock', type: 'Integer', value: 1 },
        { id: 'weight', name: 'Weight', type: 'Float', uom: 'kg' },
        { id: 'active', name: 'On sale', type: 'Boolean', value: true },
        { id: 'shelf', name: 'Shelf', type: 'String' },
        { id: 'tags', name: 'Tags', type: 'StringList' },
        { id: 'leadTime', name: 'Lead time', type: 'Duration' },
        { id: 'barcode', name: 'Barcode', type: 'Long' },
        { id: 'checked', name: 'Last checked', type: 'Date' },
        { id: 'sizes', name: 'Sizes', type: 'IntegerList' },
        { id: 'ratios', name: 'Ratios', type: 'FloatList' },
        { id: 'batches', name: 'Batches', type: 'LongList' },
        { id: 'notes', name: 'Notes', type: 'Text' },
        { id: 'margin', name: 'Margin', type: 'Float', hidden: true, value: 0.3 },
      ]),
    },
    {
      id: 'relations',
      name: 'Relations',
      type: 'Relations',
      parameters: indexed([
        { id: 'supplier', name: 'Supplier', type: 'String', ...supplierRef },
        { id: 'alternatives', name: 'Alternatives', type: 'StringList', ...supplierRef },
      ]),
    },
  ],
});

export function part(id: string, name = `Part ${id}`, stock = 1): Resource {
  return Object.assign(fromTemplate(partTemplate, id), { name }).setInteger('stock', stock);
}

export function machine(id: string, name: string, policy = 'SimpleExecution'): Resource {
  return new Resource({ id, name, type: 'Machine' }).setPolicyDef('ExecutionPolicy', `key:${policy}`);
}

/** Weld the frame, then paint it and build the wheels at the same time. */
export function build(id: string, name = `Build ${id}`): Activity {
  const action = (id: string, name: string) =>
    new Action({ id, name, type: 'Use', resourceType: 'Machine', resourceId: id });
  const finish = new Activity({ id: 'finish', name: 'Finishing', type: 'Stage', timeOrdering: 'Parallel' });
  finish.addElement(action('booth', 'Paint'));
  finish.addElement(action('stand', 'Lace the wheels'));
  const activity = new Activity({ id, name, type: 'Build', timeOrdering: 'Series' });
  activity.addElement(action('welder', 'Weld the frame'));
  activity.addElement(finish);
  return activity;
}

function oven(): Resource {
  const resource = machine('booth', 'Paint booth');
  const heat = resource.addTimedState({ id: 'heat', name: 'Temperature', type: 'Float', uom: '°C' });
  [20, 60, 140, 180, 180.5, 120, 45].forEach((value, hour) => heat.setValueAt(MAY + hour * 3_600_000, value));
  const door = resource.addTimedState({ id: 'door', name: 'Door open', type: 'Boolean' });
  door
    .setValueAt(0, true)
    .setValueAt(MAY, false)
    .setValueAt(MAY + DAY / 4, true);
  return resource;
}

function unitsReport(): Resource {
  const text = (id: string, name: string, uom: string, value: string, more = {}) => ({
    id,
    name,
    type: 'String',
    uom,
    value,
    ...more,
  });
  return new Resource({
    id: 'units',
    name: 'Units bought per supplier',
    type: 'Report',
    bags: [
      {
        id: 'parameters',
        parameters: [
          text('objectType', 'Rows', 'Purchase', 'Purchase', { interpretation: 'Order-Ref', hidden: true }),
          text('dateRangeSel', 'Date', 'Purchase', '$date'),
        ],
      },
      { id: 'joins', type: 'Joins', parameters: [text('Supplier', 'Supplier', 'Supplier', 'Purchase', supplierRef)] },
      {
        id: 'columns',
        type: 'Display',
        parameters: indexed([
          text('supplier', 'Supplier', 'Supplier', '$name'),
          text('units', 'Units', 'Purchase', '$sum:Bags/parameters/units'),
          text('orders', 'Purchases', 'Purchase', '$count'),
        ]),
      },
      { id: 'ordering', type: 'Ordering', parameters: [text('supplier', 'Supplier', 'Supplier', '$name')] },
    ] as any,
  });
}

/** A bicycle workshop, with something for every page of the inspector. */
export function workshop() {
  const suppliers = ['Alpine Alloys', 'Baltic Bearings', 'Coastal Rubber'].map(
    (name) => new Resource({ id: name.split(' ')[0].toLowerCase(), name, type: 'Supplier' }),
  );
  const names = ['Brake lever', 'Chain', 'Crankset', 'Fork', 'Handlebar', 'Hub', 'Pedal', 'Rim', 'Saddle', 'Tyre'];
  const parts = ['city', 'cargo', 'gravel', 'junior', 'racing', 'touring']
    .flatMap((line) => names.map((name) => [name, line]))
    .map(([name, line], index) =>
      part(`P-${101 + index}`, `${name}, ${line}`, (index * 37) % 120)
        .setDouble('weight', (((index * 53) % 190) + 8) / 100)
        .setBoolean('active', index % 7 !== 3)
        .setString('shelf', `${'ABCD'[index % 4]}${1 + (index % 9)}`)
        .setStringList('tags', [line, index % 3 ? 'steel' : 'alloy'])
        .setDuration('leadTime', Duration.of({ days: 2 + (index % 5) }))
        .setLong('barcode', 7_610_200_000_000n + BigInt(index * 7919))
        .setDate('checked', new Date(MAY + index * DAY))
        .setRelation('supplier', suppliers[index % 3]),
    );
  const purchases = [10, 20, 5, 30, 2, 8].map((units, index) =>
    new Order({
      id: `B-${index + 1}`,
      name: `Purchase ${index + 1}`,
      type: 'Purchase',
      date: new Date(MAY + index * DAY),
      state: index < 4 ? 'Closed' : 'Planned',
    })
      .setInteger('units', units)
      .setRelation('Supplier', suppliers[index % 3]),
  );
  const machines = [machine('welder', 'Welding robot'), machine('stand', 'Truing stand'), oven()];
  return [
    partTemplate.getClone(),
    ...suppliers,
    ...parts,
    ...purchases,
    ...machines,
    unitsReport(),
    build('city', 'City bike'),
  ];
}
