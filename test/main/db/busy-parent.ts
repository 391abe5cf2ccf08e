import { launchWorker } from '../../support/engine.ts';

/** Sets a SQLite worker on a query of a minute or so that holds the file's write lock, and says when it starts. */

const worker = launchWorker();
let answers = 0;
worker.onMessage(() => ++answers === 2 && process.send?.('busy'));
worker.send({ call: 'open', inputs: [process.argv[2], false] });
worker.send({ call: 'run', inputs: ['BEGIN IMMEDIATE', []] });
worker.send({
  call: 'run',
  inputs: ['WITH n AS (SELECT 1 UNION ALL SELECT 1 FROM n LIMIT 1e9) SELECT count(*) FROM n', []],
});
