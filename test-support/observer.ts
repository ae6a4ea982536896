import { once } from 'node:events';
import { WebSocket } from 'ws';
import { eventually } from './helpers.js';

/** A client of the observer protocol. `ask` gives the answer to a message, and so waits for all frames before it. */
export async function connect(url: string, authToken?: string, options = {}) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/websocket/strolch/observer`, options);
  const frames: any[] = [];
  socket.on('message', (data) => frames.push(JSON.parse(String(data)))).on('error', () => undefined);
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  await once(socket, 'open');
  let requests = 0;
  const send = (message: object) => socket.send(JSON.stringify(message));
  const ask = async (message: object) => {
    const requestId = ++requests;
    send({ ...message, requestId });
    await eventually(() => frames.some((frame) => frame.requestId === requestId));
    return frames.splice(
      frames.findIndex((frame) => frame.requestId === requestId),
      1,
    )[0];
  };
  if (authToken) await ask({ msgType: 'Authenticate', authToken });
  return {
    ...{ socket, frames, closed, send, ask },
    register: (objectType: string, type: string, params = {}, realm?: string) =>
      ask({ msgType: 'ObserverRegister', objectType, type, params, realm }),
    /** Takes the pushes so far, as in `Add Book a,b`. */
    async heard(): Promise<string[]> {
      await ask({ msgType: 'ObserverUnregister', objectType: 'Order', type: 'none' });
      return frames
        .splice(0)
        .map(({ msgType, type, data }) => `${msgType.replace('Observer', '')} ${type} ${data?.map(({ id }) => id)}`);
    },
  };
}
