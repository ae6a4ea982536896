import { Action, Activity, Duration, Resource } from '@strolch/model';

export function machine(id: string, policy = 'DurationExecution'): Resource {
  const resource = new Resource({ id, name: id, type: 'Machine' }).setBoolean('reserved', false);
  resource.addTimedState({ id: 'load', type: 'Integer' });
  return resource.setPolicyDef('ExecutionPolicy', `key:${policy}`);
}

export function action(id: string, resourceId = 'm', type = 'Use'): Action {
  return new Action({ id, name: id, type, resourceType: 'Machine', resourceId });
}

export function objective<E extends Action | Activity>(element: E, parameter: any): E {
  if (!element.hasParameterBag('Objectives')) element.addParameterBag({ id: 'Objectives', type: 'Objectives' });
  element.addParameter('Objectives', parameter);
  return element;
}

export function taking<E extends Action | Activity>(milliseconds: number, element: E): E {
  return objective(element, { id: 'duration', type: 'Duration', value: Duration.of({ milliseconds }) });
}

export function loading(amount: number, from: number, to: number, loaded: Action): Action {
  return loaded
    .addChange({ time: from, type: 'Integer', value: amount, stateId: 'load' })
    .addChange({ time: to, type: 'Integer', value: -amount, stateId: 'load' });
}

const group =
  (timeOrdering: 'Series' | 'Parallel') =>
  (id: string, ...steps: (Action | Activity)[]): Activity => {
    const activity = new Activity({ id, name: id, type: 'Job', timeOrdering });
    for (const step of steps) activity.addElement(step);
    return activity;
  };

export const series = group('Series');
export const parallel = group('Parallel');

/** Reserves the machine, works on it for 100 ms, and releases it. */
export function exclusive(id: string, on = 'm', work = action('work', on)): Activity {
  return taking(100, series(id, action('reserve', on, 'Reserve'), work, action('release', on, 'Release')));
}
