import { BAG_TRAITS, PARAMETER_TRAITS } from './traits.js';

const HEADER = ['Id', 'Name', 'Type'];
const DESCRIPTION = [...HEADER, 'Interpretation', 'Uom', 'Hidden', 'Index'];

/** `Exact` and `Inverse` are ours, for what Java's form cannot say. Java ignores attributes that it does not know. */
export const ATTRIBUTES: Readonly<Record<string, readonly string[]>> = {
  Resource: HEADER,
  Order: [...HEADER, 'Date', 'State'],
  // Java's stores write an activity's State, although it is derived.
  Activity: [...HEADER, 'TimeOrdering', 'State'],
  Action: [...HEADER, 'State', 'ResourceId', 'ResourceType'],
  ParameterBag: [...HEADER, ...BAG_TRAITS],
  Parameter: [...DESCRIPTION, 'Value', 'Exact', ...PARAMETER_TRAITS],
  TimedState: DESCRIPTION,
  Value: ['Time', 'Value', 'Exact'],
  ValueChange: ['StateId', 'Time', 'Value', 'Type', 'Exact', 'Inverse'],
  Policies: [],
  Policy: ['Type', 'Value'],
  Version: ['Version', 'CreatedBy', 'UpdatedBy', 'Created', 'CreatedAt', 'Updated', 'Deleted'],
};

export const CHILDREN: Readonly<Record<string, readonly string[]>> = {
  Resource: ['Version', 'ParameterBag', 'TimedState', 'Policies'],
  Order: ['Version', 'ParameterBag', 'Policies'],
  Activity: ['Version', 'ParameterBag', 'Activity', 'Action', 'Policies'],
  Action: ['ParameterBag', 'ValueChange', 'Policies'],
  ParameterBag: ['Parameter'],
  TimedState: ['Value'],
  Policies: ['Policy'],
};
