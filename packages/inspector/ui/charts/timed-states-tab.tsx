import type { ReactNode } from 'react';
import type { RootElement, TimedState } from '../api/elements';
import { counted, formatTime, timeOf } from '../components/format';
import { Card } from '../components/page';
import { Empty } from '../components/states';
import { Table, type Column } from '../components/table';
import { StepChart } from './step-chart';

const MOST_ROWS = 200;

const COLUMNS: Column<TimedState['values'][number]>[] = [
  { id: 'time', label: 'From', cell: ({ time }) => (timeOf(time) ? formatTime(time) : 'The start') },
  { id: 'value', label: 'Value', cell: ({ value }) => value },
];

export function TimedStatesTab({ element }: { element: RootElement }): ReactNode {
  return Object.values(element.timedStates ?? {}).map((state) => {
    const { id, name, type, values } = state;
    return (
      <Card key={id} title={name} aside={<span className="note">{`${id} · ${type}`}</span>} flush>
        {values.length === 0 ? (
          <Empty title="No values yet" />
        ) : (
          <>
            <StepChart state={state} />
            <details className="more">
              <summary>
                {values.length > MOST_ROWS
                  ? `The last ${MOST_ROWS} of ${counted(values.length, 'value')}`
                  : counted(values.length, 'value')}
              </summary>
              <Table label={name} columns={COLUMNS} rows={values.slice(-MOST_ROWS)} keyOf={({ time }) => time} />
            </details>
          </>
        )}
      </Card>
    );
  });
}
