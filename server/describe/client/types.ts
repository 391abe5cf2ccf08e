import type { Field, Parameter, Returns, SqlType } from '../../rest/endpoint.ts';
import { BYTES, claimName, plainName } from '../operations.ts';
import type { ClientOptions } from '../settings.ts';
import { capital, keyCode, moduleName, stringCode } from './names.ts';

type Direction = 'sent' | 'received';

const FITS_A_NUMBER = ['smallint', 'integer', 'real', 'double precision', 'oid'];

/** The interfaces of one file. */
export class Types {
  readonly declarations: string[] = [];
  readonly names = new Set<string>();
  readonly #options: ClientOptions;
  /** Interfaces' names, by their members. */
  readonly #shared = new Map<string, string>();

  constructor(options: ClientOptions) {
    this.#options = options;
  }

  of(type: SqlType, direction: Direction): string {
    if (type === BYTES) return 'Blob | ArrayBuffer | string';
    if (type.element) return `(${this.of(type.element, direction)} | null)[]`;
    if (type.fields) return this.#declare(capital(moduleName(type.name)), this.#members(type.fields, direction), true);
    if (type.members?.length) return type.members.map(stringCode).join(' | ');
    if (type.json === 'json') return this.#options.DefaultJsonType;
    if (type.json !== 'number' || FITS_A_NUMBER.includes(plainName(type))) return type.json;
    return direction === 'sent' ? 'number | bigint | string' : 'number | string';
  }

  request(name: string, inPath: Parameter[], others: Parameter[]): string {
    return this.#declare(`${name}Request`, [
      ...inPath.map(({ wireName, type }) => `${keyCode(wireName)}: ${this.of(type, 'sent')};`),
      ...others.map(
        ({ wireName, type, optional }) =>
          `${keyCode(wireName)}${optional ? '?' : ''}: ${this.of(type, 'sent')} | null;`,
      ),
    ]);
  }

  result(name: string, returns: Returns): string {
    switch (returns.kind) {
      case 'void':
        return 'null';
      case 'count':
        return 'number';
      case 'results':
        return this.#declare(
          `${name}Response`,
          returns.results.map(
            (each) => `${keyCode(each.name)}: ${this.result(name + capital(moduleName(each.name)), each.returns)};`,
          ),
        );
      case 'value': {
        const value = `${this.of(returns.type, 'received')} | null`;
        return returns.many ? `(${value})[]` : value;
      }
      case 'record': {
        const row = this.#declare(`${name}Response`, this.#members(returns.fields, 'received'));
        return returns.many ? `${row}[]` : `${row} | null`;
      }
    }
  }

  /** Of two columns with one name, JSON keeps the last. */
  #members(fields: Field[], direction: Direction): string[] {
    const types = new Map(fields.map(({ wireName, type }) => [wireName, type]));
    const mark = direction === 'sent' ? '?' : '';
    return [...types].map(([name, type]) => `${keyCode(name)}${mark}: ${this.of(type, direction)} | null;`);
  }

  #declare(wanted: string, members: string[], isComposite = false): string {
    const { UniqueModels, ExportTypes } = this.#options;
    const body = members.map((member) => `  ${member}\n`).join('');
    const key = UniqueModels ? body : `${wanted} ${body}`;
    const known = UniqueModels || isComposite ? this.#shared.get(key) : undefined;
    if (known) return known;
    const name = claimName(`I${wanted}`, this.names);
    this.#shared.set(key, name);
    this.declarations.push(`${ExportTypes ? 'export ' : ''}interface ${name} {\n${body}}`);
    return name;
  }
}
