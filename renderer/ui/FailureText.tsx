import type { ReactElement } from 'react';
import type { Failure } from '../../common/errors.ts';

/** A message in the user's words, with the database's own text one click away. */
export function FailureText({
  failure: { message, detail },
}: {
  failure: Pick<Failure, 'message' | 'detail'>;
}): ReactElement {
  return (
    <div className="failure">
      <span>{message}</span>
      {detail && !message.includes(detail) && (
        <details>
          <summary>Details</summary>
          <pre>{detail}</pre>
        </details>
      )}
    </div>
  );
}
