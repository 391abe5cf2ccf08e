import { DbeditError } from '../../common/errors.ts';
import type { Log } from '../log.ts';
import type { Settings } from '../settings/schema.ts';
import type { Binding } from './bindings.ts';

const NAMED_AT_MOST = 5;

/** Keeps the server from offering data to the network by oversight. */
export class Exposure {
  /** The first address that other machines can reach. */
  readonly publicUrl: string | undefined;
  readonly #settings: Settings;
  /** What is open, by the way to close it. */
  readonly #open = new Map<string, Set<string>>();

  constructor(settings: Settings, bindings: Binding[]) {
    this.#settings = settings;
    this.publicUrl = bindings.find(({ loopback }) => !loopback)?.written;
  }

  /** A part calls this as it mounts, for whatever needs no sign-in although nobody has said so outright. */
  unguarded(what: string, advice: string): void {
    this.#open.set(advice, (this.#open.get(advice) ?? new Set()).add(what));
  }

  check(log: Log): void {
    if (this.#open.size === 0 || this.#settings.AllowAnonymous) return;
    const lines = [...this.#open].map(([advice, things]) => {
      const more = things.size > NAMED_AT_MOST ? ` and ${things.size - NAMED_AT_MOST} more` : '';
      return `  ${[...things].slice(0, NAMED_AT_MOST).join(', ')}${more}. ${advice}`;
    });
    const list = `${lines.join('\n')}\nTo let anyone in, set "AllowAnonymous": true.`;
    if (this.publicUrl)
      throw new DbeditError(
        'denied',
        `Other machines can reach ${this.publicUrl}, and these need no sign-in:\n${list}`,
      );
    if (this.#settings.ForwardedHeaders.Enabled)
      log.warn(`Whoever can reach the proxy can use these, which need no sign-in:\n${list}`);
  }
}
