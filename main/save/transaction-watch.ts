import type { ChangeRef, Problem } from '../../common/changes.ts';
import { isCode, scanSql } from '../../common/sql/scanner.ts';
import type { Callable } from '../resolve/callable.ts';
import type { Lookup } from '../resolve/lookup.ts';
import type { Call } from './caller.ts';
import type { Lasting } from './execute.ts';

/** Notices when configured SQL ends a save's transaction, so that the result still tells what is written. */
export class TransactionWatch {
  readonly #lookup: Lookup;
  readonly #lasting: Lasting;
  readonly #words = new Map<Callable, Set<string>>();
  #pending: ChangeRef[] = [];

  constructor(lookup: Lookup, lasting: Lasting) {
    this.#lookup = lookup;
    this.#lasting = lasting;
  }

  /** Notes changes that are written inside the transaction. */
  add(changes: ChangeRef[]): void {
    for (const at of changes) this.#pending.push(at);
  }

  /** What a call has committed stays written, and the rest of the save gets a transaction of its own. */
  async after({ at, parts }: Call): Promise<Problem | null> {
    const { session, dialect } = this.#lookup;
    this.add(at);
    const mentions = (word: string): boolean => parts.some(({ writer }) => this.#wordsOf(writer.callable).has(word));
    const mayEnd = dialect.routinesCommit || mentions('ROLLBACK');
    if (!mayEnd || (await session.inTransaction())) return null;
    if (mentions('ROLLBACK') && !mentions('COMMIT'))
      return { at: at[0], code: 'sql', message: `${parts.at(-1)?.writer.culprit} rolled the save back.` };
    for (const written of this.#pending) this.#lasting.written.push(written);
    this.#pending = [];
    for (const statement of dialect.begin) await session.query([statement]);
    return null;
  }

  /** Whether one of the calls, before it failed, may have committed changes that are not known to be written. */
  doubts(calls: Call[]): boolean {
    if (!this.#lookup.dialect.routinesCommit || this.#pending.length === 0) return false;
    return calls.some(({ parts }) => parts.some(({ writer }) => this.#wordsOf(writer.callable).has('COMMIT')));
  }

  #wordsOf(callable: Callable): Set<string> {
    let words = this.#words.get(callable);
    if (!words) {
      const text = callable.kind === 'code' ? callable.text : (callable.routine.body ?? '');
      const tokens = [...scanSql(text, this.#lookup.dialect.syntax)].filter(isCode);
      words = new Set(tokens.map((token) => token.text.toUpperCase()));
      // The COMMIT statements of SQL code are never run.
      if (callable.kind === 'code') words.delete('COMMIT');
      this.#words.set(callable, words);
    }
    return words;
  }
}
