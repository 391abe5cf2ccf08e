import type { Annotation } from '../endpoint.ts';
import { invalid } from '../operation.ts';
import { type Comment, listOf } from './comment.ts';
import { ownName } from './vocabulary.ts';

/** The tags by which each of the three annotations reaches an endpoint. */
export interface Tags {
  for: readonly string[];
  enabled: readonly string[];
  disabled: readonly string[];
}

export function sameTags(tags: readonly string[]): Tags {
  return { for: tags, enabled: tags, disabled: tags };
}

/** The comment as it speaks of one endpoint; null if it disables it. */
export function scoped(comment: Comment, tags: Tags, all: readonly string[]): Comment | null {
  const annotations: Annotation[] = [];
  let [inScope, enabled] = [true, true];
  for (const annotation of comment.annotations) {
    const name = ownName(annotation.name);
    if (name !== 'for' && name !== 'enabled' && name !== 'disabled') {
      if (inScope) annotations.push(annotation);
      continue;
    }
    const given = listOf(annotation.text);
    const unknown = given.find((tag) => !all.includes(tag));
    if (unknown !== undefined || (name === 'for' && given.length === 0)) {
      const advice = all.length > 0 ? `Use ${all.join(', ')}.` : 'A file has none.';
      throw invalid(`“${unknown ?? ''}” after “${annotation.name}” is not a tag. ${advice}`);
    }
    const matches = given.length === 0 || given.some((tag) => tags[name].includes(tag));
    if (name === 'for') inScope = matches;
    else if (inScope && matches) enabled = name === 'enabled';
  }
  return enabled ? { ...comment, annotations } : null;
}
