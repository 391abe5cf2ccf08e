import type { NameFilter, PublishedColumn, PublishedRelation } from '../../../main/db/publisher.ts';
import { claimFor, takesClaims } from '../../auth/claims.ts';
import { Problem } from '../../problem.ts';
import { type Comment, isPublished, readComment, textsOf } from '../annotations/comment.ts';
import { applyParams } from '../annotations/params.ts';
import { defaultPath } from '../names.ts';
import { hasValue, type Input, type Operation, type Reading, reportClosed, valueFor } from '../operation.ts';
import { annotationsFor, type CrudComment, commentFor } from './crud-comments.ts';
import { CRUD_TAGS, VARIANTS, type Variant } from './crud-variants.ts';
import { reportDoubts } from './doubts.ts';

function needsKey({ verb, onConflict }: Variant): boolean {
  return verb === 'update' || verb === 'delete' || onConflict !== undefined;
}

function canTake({ columns, insertable }: PublishedRelation, variant: Variant): boolean {
  if (needsKey(variant) && !columns.some(({ key }) => key)) return false;
  if (variant.verb === 'update') return columns.some(({ key, writes }) => !key && writes === 'yes');
  return variant.verb !== 'insert' || insertable;
}

function isInput({ key, writes }: PublishedColumn, variant: Variant): boolean {
  if (variant.verb === 'select' || variant.verb === 'delete' || writes === 'yes') return true;
  return key && (variant.verb === 'update' || (writes === 'numbered' && needsKey(variant)));
}

async function operationOf(
  relation: PublishedRelation,
  variant: Variant,
  whole: Comment,
  { comment, updating }: CrudComment,
  { site, publisher }: Reading,
): Promise<Operation> {
  const options = site.settings.NpgsqlRest;
  const { schema, name, kind } = relation;
  const { verb, onConflict, returning } = variant;
  const pairs = relation.columns
    .filter((column) => isInput(column, variant))
    .map((column): { column: PublishedColumn; input: Input } => {
      const optional = !(column.key && needsKey(variant));
      return { column, input: { name: column.name, wireName: column.wireName, type: column.type, optional } };
    });
  const inputs = pairs.map(({ input }) => input);
  await applyParams(inputs, comment, publisher);
  // A claim that keeps others' rows from a select keeps them from an update too.
  const { AuthenticationOptions: auth } = options;
  const isOwned = takesClaims(comment, auth) && takesClaims({ annotations: annotationsFor(whole, 'Select') }, auth);
  const owners = pairs.filter(({ input }) => isOwned && claimFor(input, auth) !== undefined);
  const columns = verb === 'select' || returning ? relation.columns : null;
  return {
    subject: { source: kind, schema, name, label: `${kind} ${schema}.${name}`, operation: variant.name },
    method: variant.method,
    path: defaultPath(schema, name, options),
    suffix: variant.pattern && options.CrudSource[variant.pattern].slice('{0}'.length),
    comment,
    updating,
    inputs,
    results: [{ key: '', columns, bare: false, quantity: textsOf(comment, 'single').length > 0 ? 'first' : 'many' }],
    nested: false,
    atomic: true,
    statements(values) {
      // A key always takes part, so one that is missing matches no row.
      const given = pairs.filter(({ column, input }) => hasValue(input, values) || (column.key && needsKey(variant)));
      const written = given.filter(
        (pair) => verb === 'insert' || (verb === 'update' && !pair.column.key && !owners.includes(pair)),
      );
      const tested = given.filter((pair) => !written.includes(pair));
      const nulls = tested.filter(({ column, input }) => !column.key && valueFor(input, values) === null);
      const matched = tested.filter((pair) => !nulls.includes(pair));
      if (verb === 'update' && written.length === 0)
        throw new Problem(400, undefined, { detail: 'Give at least one column to change, beside the key.' });
      const of = (some: typeof pairs): PublishedColumn[] => some.map(({ column }) => column);
      const statement = {
        verb,
        onConflict,
        returning,
        written: of(written),
        matched: of(matched),
        nulls: of(nulls),
        owners: of(owners),
      };
      return [
        { text: publisher.tableText(relation, statement), uses: [...written, ...matched].map(({ input }) => input) },
      ];
    },
  };
}

export async function tableOperations(reading: Reading): Promise<Operation[]> {
  const { site, publisher, known } = reading;
  const options = site.settings.NpgsqlRest;
  const { Enabled, CrudTypes, CommentsMode, ...own } = options.CrudSource;
  if (Enabled === false) return [];
  // A mode that was chosen for the routines must not publish every table unasked.
  const mode = CommentsMode ?? (Enabled ? options.CommentsMode : 'OnlyWithHttpTag');
  const filter: NameFilter = {
    ...options,
    ...Object.fromEntries(Object.entries(own).filter(([, value]) => value !== null)),
  };
  const variants = VARIANTS.filter(({ type }) => CrudTypes.includes('All') || CrudTypes.includes(type));
  const operations: Operation[] = [];
  for (const relation of await publisher.relations(filter)) {
    const label = `${relation.kind} ${relation.schema}.${relation.name}`;
    try {
      const whole = readComment(relation.comment, mode, { known, tags: CRUD_TAGS });
      reportDoubts(site, label, whole, mode);
      if (!isPublished(whole, mode)) continue;
      const found: Operation[] = [];
      for (const variant of variants.filter((each) => canTake(relation, each))) {
        const own = commentFor(whole, variant);
        if (own && isPublished(own.comment, mode))
          found.push(await operationOf(relation, variant, whole, own, reading));
      }
      operations.push(...found);
    } catch (error) {
      reportClosed(site, label, error);
    }
  }
  return operations;
}
