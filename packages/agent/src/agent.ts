import { PrivilegeHandler } from './components/privilege-handler.js';
import { RealmHandler } from './components/realm-handler.js';
import { Agent, type AgentOptions } from './core/agent.js';
import { JAVA_NAMES } from './java-names.js';

/** An agent with the built-in components: the one that an application creates. */
export class StrolchAgent extends Agent {
  constructor(options: AgentOptions = {}) {
    super(options, { RealmHandler, PrivilegeHandler, javaNames: JAVA_NAMES });
  }
}
