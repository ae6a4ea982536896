const bag = (id: string, content: string, type = 'Parameters') =>
  `<ParameterBag Id="${id}" Name="${id}" Type="${type}">${content}</ParameterBag>`;
const text = (id: string, uom: string, value: string, interpretation = 'None') =>
  `<Parameter Id="${id}" Name="${id[0]!.toUpperCase()}${id.slice(1)}" Type="String"
    Interpretation="${interpretation}" Uom="${uom}" Value="${value}"/>`;

const sale = (id: string, date: string, book: string, copies: number) =>
  `<Order Id="${id}" Name="${id}" Type="Sale" Date="${date}">
    ${bag('parameters', `<Parameter Id="copies" Name="Copies" Type="Integer" Value="${copies}"/>`)}
    ${bag('relations', text('book', 'Book', book, 'Resource-Ref'))}
  </Order>`;

const report = (id: string, name: string, settings: string, columns: string, more = '') =>
  `<Resource Id="${id}" Name="${name}" Type="Report">
    ${bag('parameters', text('objectType', 'Sale', 'Sale', 'Order-Ref') + settings)}
    ${bag('joins', text('Book', 'Book', 'Sale', 'Resource-Ref'))}
    ${bag('columns', text('title', 'Book', '$name') + columns)}
    ${more}
  </Resource>`;

const COPIES = 'Bags/parameters/copies';

/** Three sales of two books, with the reports `sales` (by date), `totals` (grouped) and `broken`. */
export const SALES_MODEL = `<StrolchModel>
  <Resource Id="emma" Name="Emma" Type="Book"/>
  <Resource Id="odd" Name="=Odd; &quot;name&quot;" Type="Book"/>
  ${sale('s1', '2025-03-01T00:00:00+01:00', 'emma', 2)}
  ${sale('s2', '2025-03-02T23:59:59.5+01:00', 'odd', -1)}
  ${sale('s3', '2025-03-03T00:00:00+01:00', 'emma', 5)}
  ${report(
    'sales',
    'Sales',
    text('dateRangeSel', 'Sale', '$date'),
    text('copies', 'Sale', COPIES) + text('date', 'Sale', '$date'),
    bag('ordering', text('date', 'Sale', '$date')),
  )}
  ${report('totals', 'totals', '', text('copies', 'Sale', `$sum:${COPIES}`))}
  ${report(
    'broken',
    'Broken',
    '',
    '',
    bag('few', text('policy', 'key:LessThan', 'three') + text('fieldRef', 'Sale', COPIES), 'Filter'),
  )}
</StrolchModel>`;
