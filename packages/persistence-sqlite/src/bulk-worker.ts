// The thread that writes one large batch. It answers each request with its result, or with what tells its error from others.
import { parentPort, workerData } from 'node:worker_threads';
import { Database } from './driver.js';
import type { BulkAnswer, BulkFailure, BulkJob, BulkRequest } from './bulk.js';
import { makeDurable, Statements } from './statements.js';

const { file, realm, sequence } = workerData as BulkJob;
const database = makeDurable(new Database(file, { fileMustExist: true }));
const statements = new Statements(database, realm);

function serve(request: BulkRequest): boolean {
  if (request === 'begin') {
    database.exec('BEGIN IMMEDIATE');
    return statements.advanceTo(sequence);
  }
  if (request === 'commit') database.exec('COMMIT');
  // Closing rolls back what has not been committed.
  else if (request === 'close') database.close();
  else statements.write(request, sequence);
  return true;
}

parentPort!.on('message', (request: BulkRequest) => {
  let answer: BulkAnswer;
  try {
    answer = serve(request);
  } catch (error) {
    const { name, message, code, key } = error as BulkFailure;
    answer = { name, message, code, key };
  }
  parentPort!.postMessage(answer);
});
