import { PolicyHandler } from '@strolch/agent';
import { privilegeSetupOf } from '@strolch/agent/internal';
import { defineJob, type Job } from './job.js';

/** Reads the policy file again, on the agent that runs it. */
export const reloadPoliciesJob: Job = defineJob({
  name: 'strolch.ReloadPolicies',
  aliases: ['li.strolch.policy.ReloadPoliciesJob'],
  run: ({ agent }) => agent.getComponent(PolicyHandler).reloadPolicies(),
});

/** Takes in the files of users, roles and groups now, and not only at the next login. */
export const reloadPrivilegesJob: Job = defineJob({
  name: 'strolch.ReloadPrivileges',
  aliases: ['li.strolch.policy.ReloadPrivilegeHandlerJob'],
  run: ({ agent }) => privilegeSetupOf(agent).managerOptions.store.refresh?.(),
});
