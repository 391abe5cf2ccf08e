/** What a table's comment says of each of its operations. */
import type { Comment } from '../annotations/comment.ts';
import { readHttpLine } from '../annotations/conduct.ts';
import { filledBy } from '../annotations/params.ts';
import { sameTags, scoped } from '../annotations/scopes.ts';
import { ANONYMOUS, AUTHORIZE, ownName, restricts } from '../annotations/vocabulary.ts';
import type { Annotation } from '../endpoint.ts';
import { CRUD_TAGS, VARIANTS, type Variant } from './crud-variants.ts';

export interface CrudComment {
  comment: Comment;
  /** See `Endpoint.updating`. */
  updating?: Annotation[];
}

function isAccess({ name }: Annotation): boolean {
  return AUTHORIZE.includes(name) || ANONYMOUS.includes(name);
}

function annotationsOf(whole: Comment, tags: readonly string[]): Annotation[] {
  const annotations = whole.annotations.filter(({ name }) => name !== 'disabled');
  return scoped({ ...whole, annotations }, sameTags(tags), CRUD_TAGS)?.annotations ?? [];
}

/** Those of one operation, even if it is disabled. */
export function annotationsFor(whole: Comment, type: Variant['type']): Annotation[] {
  return annotationsOf(whole, VARIANTS.find((variant) => variant.type === type)?.tags.for ?? []);
}

/** An upsert can update, so what restricts an update holds for it too, unless a scope of its own says who may call. */
function upsertComment(whole: Comment, comment: Comment, { tags, returning }: Variant): CrudComment {
  const updating = annotationsFor(whole, returning ? 'UpdateReturning' : 'Update');
  const guards = updating
    .filter((one) => !isAccess(one) && !comment.annotations.includes(one))
    .filter(({ name, text }) => restricts(name) || (ownName(name) === 'param' && filledBy(text)));
  const general = annotationsOf(whole, []);
  const ownTags = tags.for.filter((tag) => tag.includes('on_conflict'));
  const hasOwnAccess = annotationsOf(whole, ownTags).some((one) => isAccess(one) && !general.includes(one));
  return {
    comment: { ...comment, annotations: [...comment.annotations, ...guards] },
    updating: hasOwnAccess ? undefined : updating,
  };
}

/** Null if it is disabled. Before any scope, `HTTP GET /users` speaks only of the operations that have that method. */
export function commentFor(whole: Comment, variant: Variant): CrudComment | null {
  const firstScope = whole.annotations.findIndex(({ name }) => ownName(name) === 'for');
  const annotations = whole.annotations.filter(({ name, text }, at) => {
    if (name !== 'http' || (firstScope >= 0 && at > firstScope)) return true;
    return (readHttpLine(text).method ?? variant.method) === variant.method;
  });
  const comment = scoped({ ...whole, annotations }, variant.tags, CRUD_TAGS);
  return comment && (variant.onConflict === 'update' ? upsertComment(whole, comment, variant) : { comment });
}
