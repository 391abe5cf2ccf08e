import { Journal } from '../../../main/workbook/journal.ts';
import { edits, windowOf } from './records.ts';

/** Journals one edit after another, acknowledging each, until it is killed. */

const journal = new Journal(process.argv[2] ?? '', 2000);
const { lease } = await journal.start();
journal.append(lease, [windowOf(['a'])]);
let row = 0;
setInterval(() => {
  journal.append(lease, [edits('a', { [row]: String(row) })]);
  process.send?.(++row);
}, 1);
