import { toFailure } from '../../../common/errors.ts';
import { fieldKey, type QuoteRequest } from '../../../common/quotes/request.ts';
import type { Link } from '../feed.ts';
import { problem, quoteOf } from '../project.ts';
import type { Listener } from '../topic-state.ts';

type Put = Extract<QuoteRequest, { type: 'put' }>;

interface Letter {
  put: Put;
  /** Null once its cell has gone. The value is sent all the same. */
  listener: Listener | null;
}

/** The values that a feed has yet to take. A cell shows its value only once it is published. */
export class Outbox {
  /** By symbol and field, oldest first. Only the newest is sent, and it answers for all. */
  readonly #unsent = new Map<string, Letter[]>();
  #link: Link | null = null;
  #heldBecause: string | null = null;

  add(put: Put, listener: Listener): () => void {
    const key = JSON.stringify([put.symbol.toUpperCase(), fieldKey(put.field)]);
    const letter: Letter = { put, listener };
    const letters = [...(this.#unsent.get(key) ?? []).filter((older) => older.listener), letter];
    this.#unsent.set(key, letters);
    if (this.#link) void this.#send(this.#link, key, letters);
    else if (this.#heldBecause !== null) listener(problem(this.#heldBecause));
    return () => {
      letter.listener = null;
    };
  }

  open(link: Link): void {
    this.#link = link;
    for (const [key, letters] of [...this.#unsent]) void this.#send(link, key, letters);
  }

  hold(reason: string): void {
    this.#link = null;
    this.#heldBecause = `Not published yet. ${reason}`;
    for (const { listener } of [...this.#unsent.values()].flat()) listener?.(problem(this.#heldBecause));
  }

  clear(): void {
    this.#unsent.clear();
    this.#link = null;
    this.#heldBecause = null;
  }

  async #send(link: Link, key: string, letters: Letter[]): Promise<void> {
    const { symbol, field, value } = (letters.at(-1) as Letter).put;
    let refusal: string | null = null;
    try {
      if (link.put) await link.put(symbol, field, value);
      else refusal = 'This feed takes no values.';
    } catch (error) {
      // A lost link leaves the value here for the next.
      if (link !== this.#link) return;
      refusal = toFailure(error).message;
    }
    if (this.#unsent.get(key) === letters) this.#unsent.delete(key);
    for (const { put, listener } of letters) listener?.(refusal === null ? quoteOf(put.value) : problem(refusal));
  }
}
