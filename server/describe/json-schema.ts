import type { Field, Returns, SqlType } from '../rest/endpoint.ts';
import { plainName } from './operations.ts';

export interface Schema {
  type?: string | string[];
  [keyword: string]: unknown;
}

/** A timestamp with no zone is not RFC 3339's `date-time`, so it has no format. An example would fill Swagger UI's filters. */
const PLAIN_TYPES = new Map<string, Schema>([
  ['smallint', { type: 'integer', format: 'int32' }],
  ['integer', { type: 'integer', format: 'int32' }],
  ['bigint', { type: 'integer', format: 'int64' }],
  ['real', { type: 'number', format: 'float' }],
  ['double precision', { type: 'number', format: 'double' }],
  ['uuid', { type: 'string', format: 'uuid' }],
  ['date', { type: 'string', format: 'date' }],
  ['timestamp with time zone', { type: 'string', format: 'date-time' }],
  ['timestamp without time zone', { type: 'string', description: 'Such as 2026-01-31T12:00:00' }],
]);

/** PostgreSQL's types as JSON Schema, in the dialect of one version of OpenAPI. */
export class Schemas {
  readonly #version: '3.0' | '3.1';

  constructor(version: '3.0' | '3.1') {
    this.#version = version;
  }

  of(type: SqlType): Schema {
    if (type.element) return { type: 'array', items: this.orNull(this.of(type.element)) };
    if (type.fields) return this.object(type.fields, type.fields);
    if (type.members?.length) return { type: 'string', enum: type.members };
    return type.json === 'json' ? {} : (PLAIN_TYPES.get(plainName(type)) ?? { type: type.json });
  }

  orNull(schema: Schema): Schema {
    if (typeof schema.type !== 'string') return schema;
    const members = Array.isArray(schema.enum) ? { enum: [...schema.enum, null] } : {};
    return {
      ...schema,
      ...members,
      ...(this.#version === '3.0' ? { nullable: true } : { type: [schema.type, 'null'] }),
    };
  }

  object(fields: Field[], required: Field[]): Schema {
    const properties = fields.map(({ wireName, type }): [string, Schema] => [wireName, this.orNull(this.of(type))]);
    return objectOf(
      properties,
      required.map(({ wireName }) => wireName),
    );
  }

  result(returns: Returns): Schema {
    switch (returns.kind) {
      case 'void':
        return {};
      case 'count':
        return { type: 'integer' };
      case 'results':
        return objectOf(
          returns.results.map((each) => [each.name, this.result(each.returns)]),
          returns.results.map(({ name }) => name),
        );
      case 'value': {
        const value = this.orNull(this.of(returns.type));
        return returns.many ? { type: 'array', items: value } : value;
      }
      case 'record': {
        const row = this.object(returns.fields, returns.fields);
        return returns.many ? { type: 'array', items: row } : this.orNull(row);
      }
    }
  }
}

function objectOf(properties: [string, Schema][], required: string[]): Schema {
  const names = required.length > 0 ? { required: [...new Set(required)] } : {};
  return { type: 'object', properties: Object.fromEntries(properties), ...names };
}
