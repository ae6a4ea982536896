import { Check, Play, RotateCcw, Square } from 'lucide-react';
import { type ReactNode } from 'react';
import { ActionButton } from '../components/toasts';
import { realmQueries, setState, type Step } from './control';

const MOVES = [
  { from: ['Error'], to: 'Execution', label: 'Retry', Icon: RotateCcw },
  { from: ['Stopped'], to: 'Execution', label: 'Resume', Icon: Play },
  { from: ['Execution', 'Warning'], to: 'Stopped', label: 'Stop', Icon: Square },
  { from: ['Execution', 'Warning', 'Stopped'], to: 'Executed', label: 'Finish', Icon: Check },
];

export function ActionControls({ realm, action }: { realm: string; action: Step }): ReactNode {
  return MOVES.filter(({ from }) => from.includes(action.state ?? '')).map(({ to, label, Icon }) => (
    // The first button keeps its key, and so the focus, as the state moves on.
    <ActionButton
      key={String(to === 'Executed')}
      className="small"
      aria-label={`${label} ${action.name}`}
      run={() => setState(realm, action, to)}
      refreshes={realmQueries(realm)}
    >
      <Icon size={12} /> {label}
    </ActionButton>
  ));
}
