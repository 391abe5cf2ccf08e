import type { z } from 'zod';
import { DbeditError } from '../../common/errors.ts';

/** A JSON format that we store. Every file says which it is, and which version. */
export interface Format<Content> {
  id: string;
  /** What a person would call such a file. */
  noun: string;
  version: number;
  schema: z.ZodType<Content>;
}

export function formatText<Content extends object>(format: Format<Content>, content: Content, indent = 2): string {
  return `${JSON.stringify({ format: format.id, version: format.version, ...content }, null, indent)}\n`;
}

export function parseFormat<Content>(format: Format<Content>, text: string, path: string): Content {
  const refuse = (reason: string, detail?: string): DbeditError =>
    new DbeditError('file', `${path} ${reason} It was left as it is.`, { detail });
  let data: { format?: unknown; version?: unknown } | null;
  try {
    data = JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    const where = position ? ` near line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw refuse(`is damaged${where}, or is not a dbedit ${format.noun}. Restore it from a backup.`, String(error));
  }
  if (data?.format !== format.id || typeof data.version !== 'number') throw refuse(`is not a dbedit ${format.noun}.`);
  if (data.version > format.version) throw refuse('was written by a newer version of dbedit. Upgrade to open it.');
  const parsed = format.schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw refuse(`is damaged at ${issue?.path.join('.')}. Correct that, or restore it from a backup.`, issue?.message);
}
