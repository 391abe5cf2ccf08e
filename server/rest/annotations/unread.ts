import type { Stage } from '../feature.ts';
import { invalid, type Operation } from '../operation.ts';
import { parameterNamed } from '../parameter-named.ts';
import { filledBy } from './params.ts';
import { isKnown, ownName, restricts } from './vocabulary.ts';

const FOR_FILES = ['result', 'skip', 'returns'];

/** The warnings about annotations that nothing reads. Throws for one that the endpoint is not safe without. */
export function unreadAnnotations(operation: Operation, known: ReadonlySet<string>, stages: Stage[]): string[] {
  const { comment, inputs, subject } = operation;
  if (comment.strays[0] !== undefined) {
    const advice = 'Start a line of its own with @ and the annotation, or, if it is prose, put the word in backquotes.';
    throw invalid(`“${comment.strays[0]}” seems to restrict access, and is not read so. ${advice}`);
  }
  const supplied = stages.flatMap((stage) => stage.supplies ?? []);
  const warnings: string[] = [];
  for (const { name, text } of comment.annotations) {
    const own = ownName(name);
    const filled = own === 'param' ? filledBy(text) : undefined;
    if (filled !== undefined && !supplied.includes(parameterNamed(inputs, filled)?.name ?? ''))
      throw invalid(`dbedit cannot fill ${filled} as “@${name} ${text}” asks, and a client must not.`);
    if (own && FOR_FILES.includes(own) && subject.source !== 'file')
      warnings.push(`@${name} is for SQL files, and has no effect.`);
    if (own || known.has(name)) continue;
    if (parameterNamed(inputs, name) && /^select\s/i.test(text))
      throw invalid(`dbedit does not fill ${name} from a query, and a client must not. Look it up in the SQL itself.`);
    const fault = isKnown(name) ? `dbedit does not implement @${name}` : `@${name} is not an annotation of dbedit`;
    if (restricts(name)) throw invalid(`${fault}, and it may restrict access. Correct it or take it out.`);
    warnings.push(`${fault}, so it has no effect.`);
  }
  return warnings;
}
