import type { WebContents } from 'electron';
import type { RowsStep } from '../common/api.ts';
import { CHANNELS } from '../common/bridge.ts';
import { compactChunk, cutPieces, type Piece } from '../common/compact-chunk.ts';
import type { Engine } from '../main/engine.ts';

/** Carries the page's calls to the engine. */
export function answerCalls(page: WebContents, engine: Promise<Engine>): void {
  /** Pieces of long text that the page has yet to fetch, by the call that asked for their chunk. */
  const waiting = new Map<string, Piece[]>();
  page.on('did-navigate', () => waiting.clear());
  page.ipc.handle(CHANNELS.call, async (_event, name: unknown, json: string) => {
    const reply = await (await engine).answer(name, JSON.parse(json));
    const rows = name === 'rows.next' && 'result' in reply ? (reply.result as RowsStep).chunk : null;
    if (!rows) return JSON.stringify(reply);
    const chunk = compactChunk(rows);
    const pieces = cutPieces(chunk);
    if (pieces.length > 0) waiting.set(json, pieces);
    return { chunk, pieces: pieces.length };
  });
  page.ipc.handle(CHANNELS.piece, (_event, json: string) => {
    const pieces = waiting.get(json);
    if (pieces?.length === 1) waiting.delete(json);
    return pieces?.shift();
  });
}
