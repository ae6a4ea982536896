import type { ReactNode } from 'react';

export function Brand(): ReactNode {
  return (
    <div className="brand">
      <img src="icon.svg" alt="" width={26} height={26} />
      <span>
        <strong>Strolch</strong> <span className="muted">Inspector</span>
      </span>
    </div>
  );
}
