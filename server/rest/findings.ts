import { DbeditError } from '../../common/errors.ts';
import type { Log } from '../log.ts';
import type { Operation } from './operation.ts';

interface Finding {
  label: string;
  closes: boolean;
  message: string;
  operations: string[];
}

/** What is wrong with the endpoints. A table's comment speaks for all its operations, and its faults are said once. */
export class Findings {
  readonly #found = new Map<string, Finding>();

  warn(subject: Operation['subject'], message: string): void {
    this.#add(subject, false, message);
  }

  closed(subject: Operation['subject'], error: unknown): void {
    if (!(error instanceof DbeditError)) throw error;
    this.#add(subject, true, error.message);
  }

  report(log: Log): void {
    for (const { label, closes, message, operations } of this.#found.values()) {
      const which = operations.length > 0 ? ` (${operations.join(', ')})` : '';
      if (closes) log.error(`${label}${which} is not served: ${message}`);
      else log.warn(`${label}: ${message}`);
    }
  }

  #add({ label, operation }: Operation['subject'], closes: boolean, message: string): void {
    const key = `${label}\n${message}`;
    const finding = this.#found.get(key) ?? { label, closes, message, operations: [] };
    if (operation) finding.operations.push(operation);
    this.#found.set(key, finding);
  }
}
