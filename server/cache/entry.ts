import type { OutgoingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import type { Answer } from '../rest/feature.ts';

/** A whole answer. Many requests share it, so each takes a copy. */
export interface Entry {
  status: number;
  headers: OutgoingHttpHeaders;
  body: Buffer | null;
}

export interface Outcome {
  answer: Answer;
  /** Absent where the answer may not be kept. */
  entry?: Entry;
}

export interface EntryLimits {
  rows: number | null;
  bytes: number;
}

export function answerOf({ status, headers, body }: Entry): Answer {
  return { status, headers: { ...headers }, body };
}

function mayBeKept({ status, headers, transient }: Answer): boolean {
  const setsCookie = Object.keys(headers).some((name) => name.toLowerCase() === 'set-cookie');
  return status >= 200 && status < 300 && status !== 206 && !setsCookie && !transient;
}

/** The stream as it was before `taken` was read from it. */
function resumed(taken: Buffer[], source: Readable, chunks: AsyncIterator<Buffer | string>): Readable {
  const stream = new Readable({
    read() {
      chunks.next().then(
        ({ done, value }) => stream.push(done ? null : value),
        (error: Error) => stream.destroy(error),
      );
    },
    destroy(error, done) {
      source.destroy();
      done(error);
    },
  });
  for (const chunk of taken) stream.push(chunk);
  return stream;
}

/** Reads ahead of the client, so that a slow one keeps nobody waiting. Past a limit, the rest streams as usual. */
export async function capture(answer: Answer, limits: EntryLimits): Promise<Outcome> {
  const { status, headers, body, rows } = answer;
  const fits = (bytes: number): boolean =>
    bytes <= limits.bytes && (!rows || limits.rows === null || (limits.rows > 0 && rows() <= limits.rows));
  if (!mayBeKept(answer) || !fits(0)) return { answer };
  const taken: Buffer[] = [];
  let bytes = 0;
  const take = (chunk: Buffer | string): void => {
    taken.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
    bytes += Buffer.byteLength(chunk);
  };
  if (body instanceof Readable) {
    const chunks = body[Symbol.asyncIterator]();
    for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
      take(next.value);
      if (!fits(bytes)) return { answer: { ...answer, body: resumed(taken, body, chunks) } };
    }
  } else if (body !== null) take(body);
  // A small Buffer is a slice of a shared 8 KB, all of which an entry would hold on to.
  const whole = Buffer.allocUnsafeSlow(bytes);
  taken.reduce((at, chunk) => at + chunk.copy(whole, at), 0);
  const entry = { status, headers: { ...headers }, body: body === null ? null : whole };
  return { answer: { ...answer, body: entry.body }, entry: fits(bytes) ? entry : undefined };
}
