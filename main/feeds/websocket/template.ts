import type { Template } from '../../../common/quotes/socket-mapping.ts';

/** The messages that ask for, or give up, these symbols. They go in as JSON values, so none can alter a message. */
export function fillTemplate(template: Template | undefined, symbols: string[]): string[] {
  if (template === undefined || template === null || symbols.length === 0) return [];
  let single = false;
  const fill = (batch: string[]) =>
    JSON.stringify(template, (_key, value: unknown) => {
      // Wrapped, or a symbol spelled like a placeholder would be replaced in its turn.
      if (value === '$symbols') return batch.map((symbol) => Object(symbol));
      if (value !== '$symbol') return value;
      single = true;
      return batch[0];
    });
  const whole = fill(symbols);
  return single ? symbols.map((symbol) => fill([symbol])) : [whole];
}
