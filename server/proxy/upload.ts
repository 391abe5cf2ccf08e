import { type Readable, Transform } from 'node:stream';

/** Lets each chunk pass once `check` has not thrown for it. */
export function checked(body: Readable, check: (chunk: Buffer) => void): Readable {
  const guard = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      try {
        check(chunk);
      } catch (error) {
        // A client hears the refusal only once it has got rid of its upload.
        body.unpipe(guard).resume();
        return done(error as Error);
      }
      done(null, chunk);
    },
  });
  // The request may be refused before anyone reads its body.
  guard.on('error', () => {});
  body.on('error', (error) => guard.destroy(error));
  return body.pipe(guard);
}
