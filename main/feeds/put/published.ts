import type { Fields, Sink, Topic } from '../feed.ts';

/** Tells a topic what has been published for its symbol. */
function showPublished(topic: Topic, sink: Sink, fields: Fields | undefined): void {
  const names = Object.keys(fields ?? {});
  if (!fields || names.length === 0) sink.refuse('Nothing has been published for this symbol yet.');
  else if (topic.kind === 'list') sink.list(names.sort().map((name) => ({ VALUE: name })));
  else sink.fields(fields, true);
}

/** The topics being watched on a feed of published values, by symbol. Symbols match in any case. */
export class Watchers {
  readonly #bySymbol = new Map<string, Set<{ topic: Topic; sink: Sink }>>();

  has(symbol: string): boolean {
    return this.#bySymbol.has(symbol);
  }

  /** `start` is called with the symbol, and `end` once nobody watches it. */
  add(topic: Topic, sink: Sink, start: (symbol: string) => void, end?: (symbol: string) => void): () => void {
    const owner = topic.kind === 'quote' ? topic : topic.kind === 'list' && topic.list.of === 'fields' && topic.list;
    if (!owner) {
      sink.refuse('A feed of published values has only quotes and the list of their fields.');
      return () => {};
    }
    const symbol = owner.symbol.toUpperCase();
    const watcher = { topic, sink };
    const watchers = this.#bySymbol.get(symbol) ?? new Set();
    this.#bySymbol.set(symbol, watchers.add(watcher));
    start(symbol);
    return () => {
      if (!watchers.delete(watcher) || watchers.size > 0) return;
      this.#bySymbol.delete(symbol);
      end?.(symbol);
    };
  }

  show(symbol: string, fields: Fields | undefined): void {
    for (const { topic, sink } of this.#bySymbol.get(symbol) ?? []) showPublished(topic, sink, fields);
  }

  refuse(symbol: string, reason: string): void {
    for (const { sink } of this.#bySymbol.get(symbol) ?? []) sink.refuse(reason);
  }
}
