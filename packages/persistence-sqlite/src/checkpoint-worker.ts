// The thread that copies the log into the database. It answers each request once it has.
import { parentPort, workerData } from 'node:worker_threads';
import { Database } from './driver.js';
import { makeDurable } from './statements.js';

const database = makeDurable(new Database(workerData as string, { fileMustExist: true }));

parentPort!.on('message', (request: 'checkpoint' | 'close') => {
  if (request === 'checkpoint') {
    database.pragma('wal_checkpoint(PASSIVE)');
    parentPort!.postMessage('done');
  } else {
    database.close();
    parentPort!.close();
  }
});
