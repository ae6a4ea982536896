import { OBJECT_TYPES } from '@strolch/model';
import { useQueryClient, type Query, type QueryClient, type QueryKey } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { typeQueryKey } from './element-queries';
import type { Kind } from './elements';
import { AGENT_URL, hasStatus } from './http';

export const POLL_MILLIS = 5000;
const REFRESH_PAUSE = 300;
const LONGEST_RECONNECT_PAUSE = 10_000;

interface Frame {
  msgType: string;
  requestId?: string;
  objectType: Kind;
  type: string;
}

/** Asking again for what was refused would only make its message flicker. */
const isWorthAsking = ({ state }: Query): boolean => state.data !== undefined || !hasStatus(state.error, 403, 404);

/** Refetches stale queries one round at a time, so that a flood of changes neither floods the agent nor starves us. */
function refresher(client: QueryClient): (queryKey: QueryKey) => void {
  const stale = new Map<string, QueryKey>();
  let running = false;
  const run = async (): Promise<void> => {
    while (stale.size > 0) {
      const keys = [...stale.values()];
      stale.clear();
      // An answer that is under way may be from before the change, so it is awaited and then asked for again.
      const underWay = keys.filter((queryKey) => client.isFetching({ queryKey }) > 0);
      await Promise.all(
        underWay.map((queryKey) =>
          client.refetchQueries({ queryKey, fetchStatus: 'fetching' }, { cancelRefetch: false }),
        ),
      );
      const started = Date.now();
      await Promise.all(keys.map((queryKey) => client.invalidateQueries({ queryKey, predicate: isWorthAsking })));
      // Where answers are slow, watching them must not keep the agent busy.
      const pause = Math.min(REFRESH_PAUSE + 2 * (Date.now() - started), POLL_MILLIS);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
    running = false;
  };
  return (queryKey) => {
    stale.set(JSON.stringify(queryKey), queryKey);
    if (running) return;
    running = true;
    void run();
  };
}

/** Follows a realm's changes until the returned function is called, and reconnects by itself. */
function observe(realm: string, refresh: (key: QueryKey) => void, onLive: (live: boolean) => void): () => void {
  let socket: WebSocket;
  let timer: number | undefined;
  let failures = 0;
  const connect = (): void => {
    const awaited = new Set<string | undefined>(OBJECT_TYPES);
    socket = new WebSocket(new URL('websocket/strolch/observer', AGENT_URL).href.replace(/^http/, 'ws'));
    socket.onopen = () => {
      socket.send(JSON.stringify({ msgType: 'Authenticate' }));
      for (const objectType of OBJECT_TYPES) {
        const registration = { realm, objectType, type: '*', params: { keysOnly: true }, requestId: objectType };
        socket.send(JSON.stringify({ msgType: 'ObserverRegister', ...registration }));
      }
    };
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const { msgType, requestId, objectType, type } = JSON.parse(data) as Frame;
      if (msgType === 'ObserverRegister' && awaited.delete(requestId) && awaited.size === 0) {
        failures = 0;
        onLive(true);
        refresh(['realm', realm]);
      }
      if (!/^Observer(Add|Update|Remove)$/.test(msgType)) return;
      refresh(typeQueryKey({ realm, objectType, type }));
      if (msgType !== 'ObserverUpdate') refresh(['realm', realm, 'counts', objectType]);
      if (objectType === 'Activity') refresh(['realm', realm, 'control']);
    };
    socket.onclose = () => {
      onLive(false);
      // If the session has ended, this is what brings up the login.
      if (failures === 0) refresh(['realm', realm, 'counts']);
      timer = setTimeout(connect, Math.min(250 * 2 ** failures++, LONGEST_RECONNECT_PAUSE));
    };
  };
  connect();
  return () => {
    clearTimeout(timer);
    socket.onclose = socket.onmessage = null;
    socket.close();
    onLive(false);
  };
}

/** Keeps all that is shown of a realm current: by its pushes, or else by asking. Tells whether pushes come. */
export function useLiveUpdates(realm: string | undefined, pushes: boolean, sessionId: string): boolean {
  const client = useQueryClient();
  const [refresh] = useState(() => refresher(client));
  const [live, setLive] = useState(false);
  useEffect(
    () => (realm && pushes ? observe(realm, refresh, setLive) : undefined),
    [realm, pushes, refresh, sessionId],
  );
  useEffect(() => {
    if (live || !realm) return undefined;
    const timer = setInterval(() => document.hidden || refresh(['realm', realm]), POLL_MILLIS);
    return () => clearInterval(timer);
  }, [live, realm, refresh]);
  return live;
}
