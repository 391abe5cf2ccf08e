import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Failure, toFailure } from '../../common/errors.ts';
import { fileFailure, readText, writeAtomically } from './files.ts';
import { type Format, formatText, parseFormat } from './format.ts';

/**
 * A small file of user data. It is read at each use, since another process may share it.
 * One that cannot be read or written is left alone: the store then works in memory until it can, and `trouble` says why.
 */
export class JsonStore<Content extends object> {
  readonly #path: string;
  readonly #format: Format<Content>;
  #content: Content;
  #unreadable: Failure | null = null;
  #unwritten: Failure | null = null;

  constructor(path: string, format: Format<Content>, empty: Content) {
    this.#path = path;
    this.#format = format;
    this.#content = empty;
  }

  get trouble(): Failure | null {
    return this.#unreadable ?? this.#unwritten;
  }

  read(): Content {
    this.#unreadable = null;
    if (!existsSync(this.#path)) return this.#content;
    try {
      const stored = parseFormat(this.#format, readText(this.#path), this.#path);
      if (!this.#unwritten) this.#content = stored;
    } catch (error) {
      this.#unreadable = toFailure(error);
    }
    return this.#content;
  }

  update(change: (content: Content) => Content): void {
    this.#content = change(this.read());
    if (this.#unreadable) return;
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      writeAtomically(this.#path, formatText(this.#format, this.#content), 0o600);
      this.#unwritten = null;
    } catch (error) {
      this.#unwritten = fileFailure('written', this.#path, error).failure;
    }
  }
}
