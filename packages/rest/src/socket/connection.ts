import type { StrolchAgent } from '@strolch/agent';
import { AccessDeniedError, AuthenticationError, quote, RuleError, ValidationError } from '@strolch/errors';
import { parseJson } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { passiveOf } from '@strolch/privilege/internal';
import { Type, type Static } from '@strolch/service';
import { compileValidator, type Validator } from '@strolch/service/internal';
import type { WebSocket } from 'ws';
import { admittedRealm } from '../access.js';
import { statusOf } from '../errors.js';
import { settingsOf } from '../restful-handler.js';
import { OneOf, OptionalText } from '../schemas.js';
import { feedOf, FEEDS } from './feeds.js';
import { Outbox } from './outbox.js';
import { ALL_TYPES, Params, Subscription } from './subscription.js';

/** What the handshake says of the client. */
export interface Peer {
  readonly source: string | undefined;
  /** From the cookie, if the page is our own. */
  readonly token: string | undefined;
}

const Message = Type.Object({
  msgType: OneOf(['Authenticate', 'ObserverRegister', 'ObserverUnregister']),
  requestId: Type.Optional(Type.Union([Type.String(), Type.Number()])),
  ...{ username: OptionalText, authToken: OptionalText, realm: OptionalText },
  objectType: Type.Optional(OneOf(FEEDS)),
  type: Type.String({ default: ALL_TYPES }),
  params: Type.Optional(Params),
});
type Message = Static<typeof Message>;

/** The codes that Strolch's clients know. */
const CLOSE = { notAuthenticated: 1002, sessionOver: 1011 };
const MOST_WISHES = 1000;

let validateMessage: Validator | undefined;

/** One client of the observer protocol. */
export class Connection {
  readonly #subscriptions = new Map<string, Subscription>();
  readonly #outbox: Outbox;
  /** What the client sends counts as a use of its session. What it is sent does not. */
  #login: { readonly active: Certificate; readonly passive: Certificate } | undefined;
  #handled: Promise<void> = Promise.resolve();

  constructor(
    private readonly agent: StrolchAgent,
    private readonly socket: WebSocket,
    private readonly peer: Peer,
  ) {
    const { socketBacklog, socketTimeoutMillis } = settingsOf(agent);
    const overflow = (): void => this.#drop(`fell ${socketBacklog} changes behind`);
    this.#outbox = new Outbox(socket, socketBacklog, overflow, (error) => this.#fail(error));

    let answered = true;
    const heartbeat = setInterval(() => {
      if (!answered) return this.#drop(`did not answer for ${socketTimeoutMillis} ms`);
      answered = false;
      if (this.#login) socket.ping();
      else socket.close(CLOSE.notAuthenticated, 'Send Authenticate first.');
    }, socketTimeoutMillis).unref();

    socket.on('pong', () => (answered = true));
    // The socket closes itself after a fault in the protocol.
    socket.on('error', () => undefined);
    socket.on('message', (data: Buffer) => {
      // One at a time, and no more are read meanwhile.
      socket.pause();
      const handled = (this.#handled = this.#handled
        .then(() => this.#receive(data.toString()))
        .catch((error: unknown) => this.#fail(error))
        .then(() => void (handled === this.#handled && socket.resume())));
    });
    socket.on('close', () => {
      clearInterval(heartbeat);
      void this.#handled.then(() => this.#unsubscribeAll());
    });
  }

  closeIfSessionOver(): void {
    try {
      if (this.#login && this.socket.readyState === this.socket.OPEN)
        this.agent.privileges.validate(this.#login.passive);
    } catch (error) {
      this.#fail(error);
    }
  }

  async #receive(text: string): Promise<void> {
    if (this.socket.readyState !== this.socket.OPEN) return;
    let message: Message | undefined;
    try {
      message = parseJson(text) as Message;
      (validateMessage ??= compileValidator(Message, { subject: 'message' }))(message);
      const { msgType, requestId } = message;
      if (msgType === 'Authenticate') return await this.#authenticate(message);
      if (!this.#login) return this.socket.close(CLOSE.notAuthenticated, 'Send Authenticate first.');
      this.agent.privileges.validate(this.#login.active);
      await this.#changeSubscription(message, this.#login.passive);
      if (requestId !== undefined) this.#answer({ msgType, requestId, msg: '-' });
    } catch (error) {
      if (error instanceof AuthenticationError || statusOf(error) >= 500) throw error;
      this.#answer({ msgType: 'Error', requestId: message?.requestId, msg: (error as Error).message });
    }
  }

  async #authenticate({ msgType, requestId, username, authToken }: Message): Promise<void> {
    const certificate = await this.agent.privileges.resolveToken(authToken ?? this.peer.token ?? '', this.peer.source);
    const named = username === undefined || username.toLowerCase() === certificate.username.toLowerCase();
    if (!named || certificate.usage !== 'any') throw new AuthenticationError('This session cannot observe.');
    // What was allowed to one session is not handed to the next.
    if (certificate !== this.#login?.active) this.#unsubscribeAll();
    this.#login = { active: certificate, passive: passiveOf(certificate) };
    this.#answer({ msgType, requestId, username: certificate.username, authToken, msg: '-' });
  }

  async #changeSubscription(message: Message, certificate: Certificate): Promise<void> {
    const { objectType, type, params = {} } = message;
    if (!objectType) throw new ValidationError('objectType: A value is required.', { field: 'objectType' });
    const realm = admittedRealm(this.agent, certificate, message.realm || undefined);
    const key = `${objectType} ${realm.name}`;
    let subscription = this.#subscriptions.get(key);
    if (message.msgType === 'ObserverUnregister') {
      subscription?.wishes.delete(type);
      if (subscription?.wishes.size === 0 && this.#subscriptions.delete(key)) subscription.stop();
      return;
    }

    if (!subscription) {
      const feed = await feedOf(objectType, this.agent, realm, certificate);
      if (!feed.mayHear())
        throw new AccessDeniedError(`The user ${certificate.username} may not observe ${quote(objectType)}.`);
      if (!realm.settings.observers) throw new RuleError(`The realm ${realm.name} has observer updates switched off.`);
      subscription = new Subscription(realm, objectType, feed, certificate);
      await subscription.start(
        (letter) => this.#outbox.post(letter),
        () => this.#drop(`missed changes while the realm ${realm.name} was reloaded`),
      );
      this.#subscriptions.set(key, subscription);
    }
    if (subscription.wishes.size >= MOST_WISHES)
      throw new ValidationError(`type: At most ${MOST_WISHES} can be named. Use ${ALL_TYPES}.`, { field: 'type' });
    subscription.wishes.set(type, params);
  }

  #drop(cause: string): void {
    this.agent.logger.info(`An observer of ${this.#login?.active.username ?? 'nobody'} was dropped, since it ${cause}`);
    this.socket.terminate();
  }

  #answer(frame: object): void {
    this.#outbox.post(() => [frame]);
  }

  #unsubscribeAll(): void {
    for (const subscription of this.#subscriptions.values()) subscription.stop();
    this.#subscriptions.clear();
  }

  #fail(err: unknown): void {
    const expected = err instanceof AuthenticationError;
    if (!expected) this.agent.logger.error({ err }, 'A WebSocket observer failed');
    this.socket.close(CLOSE.sessionOver, expected ? err.message : 'The server failed unexpectedly.');
  }
}
