import type { Chunk } from '../../common/chunk.ts';
import type { Description } from '../../common/description.ts';

export interface LoadSink {
  /** Called once, before any chunk. */
  describe(description: Description): void;
  /** Returning a promise holds the load back until it resolves. */
  chunk(chunk: Chunk): Promise<void> | undefined;
}
