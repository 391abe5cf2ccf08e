import type { ChangeRef, Field } from '../../common/changes.ts';

export interface SaveOptions {
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Asks for a long wait, which `signal` can end, if the server is out of reach after COMMIT. Hears it begin. */
  onWaiting?: () => void;
  /** Hears the key of each row that a table took, for where the result cannot hold the row itself. */
  onNewKey?: (at: ChangeRef, key: Field[]) => void;
}
