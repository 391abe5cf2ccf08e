import { createStore, type StoreApi } from 'zustand/vanilla';
import { type Completion, completionAt, type Suggestion, type Vocabulary } from '../../common/calc/complete.ts';
import type { Sheet } from '../sheet/sheet.ts';

export function vocabularyOf(sheet: Sheet): Vocabulary {
  const { data, bar } = sheet.state;
  const values = sheet.host.context?.(sheet).names ?? [];
  return {
    columns: data.columns,
    names: [...new Set([...bar.map(({ name }) => name), ...values.map(([name]) => name)])],
  };
}

export interface CompleterState {
  completion: Completion | null;
  current: number;
}

/** Offers functions, columns and names in a text field that holds a formula. As in Excel, Tab takes one. */
export class Completer {
  readonly store: StoreApi<CompleterState> = createStore<CompleterState>(() => ({ completion: null, current: 0 }));
  readonly #sheet: Sheet;
  readonly #changed: (text: string) => void;
  #field: HTMLTextAreaElement | null = null;
  #hasMoved = false;

  /** `changed` is told the field's text after a suggestion was put into it. */
  constructor(sheet: Sheet, changed: (text: string) => void) {
    this.#sheet = sheet;
    this.#changed = changed;
  }

  get field(): HTMLTextAreaElement | null {
    return this.#field;
  }

  /** Null closes it. */
  update(field: HTMLTextAreaElement | null): void {
    this.#field = field;
    this.#hasMoved = false;
    const isFormula = field?.value.startsWith('=') && field.selectionStart === field.selectionEnd;
    const completion =
      field && isFormula ? completionAt(field.value, field.selectionEnd, vocabularyOf(this.#sheet)) : null;
    this.store.setState({ completion, current: 0 });
  }

  accept({ insert }: Suggestion): void {
    const [field, { completion }] = [this.#field, this.store.getState()];
    if (!field || !completion) return;
    const rest = insert.endsWith(']')
      ? (/^[^[\]()+\-*/,&]*\]\]?/.exec(field.value.slice(field.selectionEnd))?.[0] ?? '')
      : '';
    field.setRangeText(insert, completion.from, field.selectionEnd + rest.length, 'end');
    this.#changed(field.value);
    this.update(field);
  }

  /** True when it took the key. Enter takes a suggestion only once the arrows have chosen it. */
  key({ key, shiftKey, altKey }: Pick<KeyboardEvent, 'key' | 'shiftKey' | 'altKey'>): boolean {
    const { completion, current } = this.store.getState();
    const chosen = completion?.suggestions[current];
    if (!completion || !chosen || shiftKey || altKey) return false;
    if (key === 'Tab' || (key === 'Enter' && this.#hasMoved)) this.accept(chosen);
    else if (key === 'Escape') this.store.setState({ completion: { ...completion, suggestions: [] } });
    else if (key === 'ArrowDown' || key === 'ArrowUp') {
      const count = completion.suggestions.length;
      this.#hasMoved = true;
      this.store.setState({ current: (current + (key === 'ArrowDown' ? 1 : count - 1)) % count });
    } else {
      // The caret is about to leave the word that was being completed.
      if (/^(?:Arrow|Home|End)/.test(key)) this.store.setState({ completion: { ...completion, suggestions: [] } });
      return false;
    }
    return true;
  }
}
