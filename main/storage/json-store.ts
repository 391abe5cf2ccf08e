import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Failure, toFailure } from '../../common/errors.ts';
import { fileFailure, readText, writeAtomically } from './files.ts';
import { type Format, formatText, parseFormat } from './format.ts';

/**
 * A small file of user data. It is read at each use, since another process may share it.
 * One that cannot be read or written is left alone: the store then works in memory, and `trouble` says why.
 */
export class JsonStore<Content extends object> {
  trouble: Failure | null = null;
  readonly #path: string;
  readonly #format: Format<Content>;
  #content: Content;

  constructor(path: string, format: Format<Content>, empty: Content) {
    this.#path = path;
    this.#format = format;
    this.#content = empty;
  }

  read(): Content {
    if (this.trouble || !existsSync(this.#path)) return this.#content;
    try {
      this.#content = parseFormat(this.#format, readText(this.#path), this.#path);
    } catch (error) {
      this.trouble = toFailure(error);
    }
    return this.#content;
  }

  update(change: (content: Content) => Content): void {
    this.#content = change(this.read());
    if (this.trouble) return;
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      writeAtomically(this.#path, formatText(this.#format, this.#content), 0o600);
    } catch (error) {
      this.trouble = fileFailure('written', this.#path, error).failure;
    }
  }
}
