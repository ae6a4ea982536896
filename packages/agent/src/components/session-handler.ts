import { DEFAULT_PRIVILEGE_SETTINGS, type PrivilegeSettings } from '@strolch/privilege';
import { StrolchComponent } from '../core/component.js';

/** Holds the lengths of sessions, as in Java. Without it they have their defaults. */
export class SessionHandler extends StrolchComponent {
  static override readonly componentName: string = 'SessionHandler';

  /** @internal */
  get _lengths(): Pick<PrivilegeSettings, 'sessionTtlMinutes' | 'maxKeepAliveMinutes'> {
    this.properties.ignore('session.reload');
    const sessionTtlMinutes = this.properties.getInteger(
      'session.ttl.minutes',
      DEFAULT_PRIVILEGE_SETTINGS.sessionTtlMinutes,
      1,
    );
    const keepAlive = Math.max(sessionTtlMinutes, DEFAULT_PRIVILEGE_SETTINGS.maxKeepAliveMinutes);
    return {
      sessionTtlMinutes,
      maxKeepAliveMinutes: this.properties.getInteger('session.maxKeepAlive.minutes', keepAlive, 1),
    };
  }
}
