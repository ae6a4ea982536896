import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight, Plus, X } from 'lucide-react';
import { useId, useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { rulesOf } from '../api/bags';
import { isNumber, parametersOf, targetOf, type Bag, type Parameter } from '../api/elements';
import { useWidth } from '../charts/measure';
import { Hint, IconButton, RequiredMark } from '../components/controls';
import { formatCount } from '../components/format';
import type { FieldsProps } from './element-fields';
import { ColumnCaption, RowCell } from './row-cell';
import { hintOfRows } from './rule-hints';

/** Each relation's name costs a request, and each key that is typed draws the rows anew. */
const PAGE = 25;
/** The least that a column needs, and what the row's number and buttons take. */
const PIXELS = { relation: 190, Date: 220, Day: 160, Boolean: 85, Decimal: 140, Integer: 95, other: 125, around: 135 };

let addedRows = 0;

/** A list's rows as a table. Where the columns do not fit side by side, each row is a block of fields. */
export function RowsField({ list, showHidden, ...props }: FieldsProps & { list: Bag; showHidden: boolean }): ReactNode {
  const { realm, draft, template, refusal } = props;
  const { rows = [] } = list;
  const id = useId();
  const body = useRef<HTMLTableSectionElement>(null);
  const addButton = useRef<HTMLButtonElement>(null);
  const [width, measure] = useWidth();
  const path = ['parameterBags', list.id, 'rows'];
  const rules = rulesOf(template, list);
  const columns = parametersOf(list).filter(({ hidden }) => showHidden || !hidden);
  const pixelsOf = (column: Parameter): number =>
    targetOf(realm, column) ? PIXELS.relation : (PIXELS[column.type as keyof typeof PIXELS] ?? PIXELS.other);
  const stacked = width < columns.reduce((sum, column) => sum + pixelsOf(column), PIXELS.around);

  const [wanted, show] = useState({ at: 0, after: refusal.error });
  if (wanted.after !== refusal.error) {
    const faulty = refusal.faults.find(({ place }) => place[0] === list.id && place.length > 1);
    show({ at: faulty ? rows.findIndex((row) => row.id === faulty.place[1]) : wanted.at, after: refusal.error });
  }
  const showRow = (at: number): void => show({ ...wanted, at });
  const first = Math.floor(Math.max(0, Math.min(wanted.at, rows.length - 1)) / PAGE) * PAGE;

  /** The keyboard goes on in the row at this place: on the first of these controls that can be used. */
  const change = (next: Bag[], at: number, ...controls: string[]): void => {
    flushSync(() => {
      draft.set(path, next);
      showRow(at);
    });
    const line = body.current?.rows[at % PAGE];
    const found = controls.map((control) => line?.querySelector<HTMLElement>(`${control}:enabled`)).find(Boolean);
    (found ?? addButton.current)?.focus();
  };
  const add = (): void => {
    const row = { id: `${list.id}+${++addedRows}`, name: list.name, type: list.id, parameters: list.parameters };
    change([...rows, row], rows.length, ':is(input, select, textarea)');
  };
  const move = (at: number, to: number): void =>
    change(rows.with(at, rows[to]!).with(to, rows[at]!), to, to < at ? '.up' : '.down', '.icon');
  const remove = (at: number): void => change(rows.toSpliced(at, 1), Math.min(at, rows.length - 2), '.remove');

  const cellOf = (row: Bag, at: number, column: Parameter): ReactNode => {
    const parameter = row.parameters?.[column.id] ?? column;
    return (
      <RowCell
        key={column.id}
        {...{ realm, parameter, at }}
        rules={rulesOf(template, list, column)}
        captioned={stacked}
        error={refusal.at(list.id, row.id, column.id)}
        onChange={(value) => {
          const parameters = { ...row.parameters, [column.id]: { ...parameter, ...value } };
          draft.set(path, rows.with(at, { ...row, parameters }));
        }}
      />
    );
  };

  const error = refusal.at(list.id);
  return (
    <div
      ref={measure}
      role="group"
      aria-labelledby={id}
      className={`field wide${draft.isChanged(path) ? ' changed' : ''}`}
    >
      <div className="field-head">
        <span className="caption">
          <label id={id}>{list.name}</label>
          {rules.required && <RequiredMark />}
        </span>
        <span className="note">{list.id} · Rows</span>
      </div>
      <div className={`rows${stacked ? ' stacked' : ''}${error ? ' refused' : ''}`}>
        {rows.length > 0 && (
          <table>
            <thead>
              <tr>
                <th scope="col" className="position">
                  <span className="unseen">Row</span>
                </th>
                {columns.map((column) => (
                  <th
                    key={column.id}
                    scope="col"
                    className={isNumber(column) ? 'number' : undefined}
                    style={
                      column.type.startsWith('String') || column.type === 'Text'
                        ? undefined
                        : { width: pixelsOf(column) }
                    }
                  >
                    <ColumnCaption realm={realm} parameter={column} rules={rulesOf(template, list, column)} />
                  </th>
                ))}
                <th scope="col" className="row-actions">
                  <span className="unseen">Actions</span>
                </th>
              </tr>
            </thead>
            <tbody ref={body}>
              {rows.slice(first, first + PAGE).map((row, index) => {
                const at = first + index;
                return (
                  <tr key={row.id}>
                    <td className="position">{at + 1}</td>
                    {columns.map((column) => cellOf(row, at, column))}
                    <td className="row-actions">
                      <IconButton
                        label={`Move row ${at + 1} up`}
                        icon={ArrowUp}
                        className="icon up"
                        disabled={at === 0}
                        onClick={() => move(at, at - 1)}
                      />
                      <IconButton
                        label={`Move row ${at + 1} down`}
                        icon={ArrowDown}
                        className="icon down"
                        disabled={at === rows.length - 1}
                        onClick={() => move(at, at + 1)}
                      />
                      <IconButton
                        label={`Remove row ${at + 1}`}
                        icon={X}
                        className="icon remove"
                        onClick={() => remove(at)}
                      />
                    </td>
                  </tr>
                );
              })}
            </tbody>
          </table>
        )}
        <div className="row rows-foot">
          <button
            ref={addButton}
            type="button"
            className="small"
            aria-describedby={`${id}-hint`}
            data-refused={error && true}
            disabled={rows.length >= (rules.maxLength ?? Infinity)}
            onClick={add}
          >
            <Plus size={13} /> Add a row
          </button>
          <span className="grow note">{rows.length === 0 && 'No rows yet'}</span>
          {rows.length > PAGE && (
            <>
              <span className="note">{`${formatCount(first + 1)}–${formatCount(Math.min(first + PAGE, rows.length))} of ${formatCount(rows.length)}`}</span>
              <IconButton
                label="Previous rows"
                icon={ChevronLeft}
                disabled={first === 0}
                onClick={() => showRow(first - PAGE)}
              />
              <IconButton
                label="Next rows"
                icon={ChevronRight}
                disabled={first + PAGE >= rows.length}
                onClick={() => showRow(first + PAGE)}
              />
            </>
          )}
        </div>
      </div>
      <Hint of={id} error={error}>
        {hintOfRows(
          rules,
          columns.map((column) => [column, rulesOf(template, list, column)]),
        )}
      </Hint>
    </div>
  );
}
