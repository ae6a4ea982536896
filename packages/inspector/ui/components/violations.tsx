import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { keyAt, linkTo } from '../api/elements';
import type { Violation } from '../api/http';
import { formatCount } from './format';

const MOST_LISTED = 20;

/** Broken rules, each with its element. One that stands in the way of a removal exists, and so has a link. */
export function ViolationList({ violations }: { violations: readonly Violation[] }): ReactNode {
  const { realm } = useParams();
  return (
    <ul className="violations">
      {violations.slice(0, MOST_LISTED).map(({ locator, field, rule, value, message }, index) => {
        const key = keyAt(locator);
        const name = key ? `${key.type} ${key.id}` : locator;
        const isInTheWay = realm !== undefined && key !== undefined && rule === 'onRemove';
        return (
          <li key={index}>
            {isInTheWay ? <Link to={linkTo({ realm, ...key })}>{name}</Link> : <strong>{name}</strong>}
            {`, ${inWords(field)}${value && !isInTheWay ? ` (“${value}”)` : ''}: ${message}`}
          </li>
        );
      })}
      {violations.length > MOST_LISTED && <li>And at least {formatCount(violations.length - MOST_LISTED)} more.</li>}
    </ul>
  );
}

/** People count rows from 1. */
const inWords = (field: string): string => field.replace(/\[(\d+)\]\.?/, (_, at) => ` › ${Number(at) + 1} › `);
