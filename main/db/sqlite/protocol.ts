import type { Chunk } from '../../../common/chunk.ts';
import type { Value } from '../../../common/values/value.ts';

/** A value with its storage class decided. */
export type Parameter = Value | bigint | number;

interface WorkerColumn {
  name: string;
  /** The declared type, table and column behind it; null for an expression. */
  type: string | null;
  table: string | null;
  column: string | null;
}

/** Each request to the worker process, and what it answers. */
export interface WorkerCalls {
  open(file: string, readOnly: boolean): null;
  run(text: string, parameters: Parameter[]): { count: number; rows: Value[][] };
  /** Starts a statement whose rows `next` fetches. */
  start(text: string, parameters: Parameter[]): { count: number; columns: WorkerColumn[] | null };
  next(): Chunk | null;
  columns(text: string): WorkerColumn[];
  inTransaction(): boolean;
  close(): null;
}

export interface WorkerRequest {
  call: keyof WorkerCalls;
  inputs: unknown[];
}

export type WorkerReply = { result: unknown } | { code: string; message: string };
