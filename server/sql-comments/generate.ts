import { DbeditError } from '../../common/errors.ts';
import { findComments, withBlocks } from './comments.ts';
import { mergeFragments } from './document.ts';
import { operationsOf } from './operations.ts';
import { rewritesFor } from './rewrites.ts';
import { Statements } from './statements.ts';
import { POSTGREST, type Target } from './targets.ts';
import { jsonOf, placeText } from './tree.ts';

export interface SqlFile {
  path: string;
  text: string;
}

export interface Generated {
  /** The new text of each file, in the order given. */
  texts: string[];
  document: string;
  rewrites: string;
  warnings: string[];
}

export function generate(files: SqlFile[], target: Target = POSTGREST): Generated {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const found = files.map(({ path, text }) => ({ text, comments: findComments(text, path, warn) }));
  const fragments = found.flatMap(({ comments }) => comments.map(({ fragment }) => fragment));
  if (!fragments[0]) {
    const message = 'No comment in these files starts with "/** openapi:paths" or "/** openapi:components:schemas".';
    throw new DbeditError('invalid', [...warnings, message].join('\n'));
  }
  const document = mergeFragments(fragments, fragments[0].at);
  const operations = operationsOf(document);
  const statements = new Statements(document, operations, warn);
  for (const operation of operations) {
    const caveat = target.caveat(operation);
    if (caveat) warn(`${placeText(operation.node.at)}: ${caveat}`);
  }
  return {
    texts: found.map(({ text, comments }) => withBlocks(text, comments, (each) => statements.linesFor(each.fragment))),
    document: `${jsonOf(document)}\n`,
    rewrites: rewritesFor(operations, target),
    warnings,
  };
}
