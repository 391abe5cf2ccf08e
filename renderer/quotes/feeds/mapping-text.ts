/** A WebSocket feed's mapping, as the text that the user edits. */
import { type SocketMapping, socketMappingSchema } from '../../../common/quotes/socket-mapping.ts';

const PATHS = 'a path such as "data.price", or a list of paths';
const CONDITION = 'paths and the text that they must have, as in {"type": "ticker"}';

const FORMS: Record<keyof SocketMapping, string> = {
  subscribe: 'the message to send',
  unsubscribe: 'the message to send',
  symbolCase: '"upper", "lower" or "as-typed"',
  items: PATHS,
  filter: CONDITION,
  ignore: CONDITION,
  symbol: PATHS,
  fields: 'each field’s name and its path, as in {"LAST": "price"}',
  otherFields: 'true or false',
  error: '"when" and "text", as in {"when": {"type": "error"}, "text": "message"}',
  timeoutSeconds: 'a number from 0.1 to 3600',
};

/** Short lists stay on one line, or the mapping would run to pages. */
export function mappingText(mapping: SocketMapping): string {
  return JSON.stringify(mapping, null, 2).replace(/\[\n[^[\]{}]*\n *\]/g, (list) =>
    list.replace(/,\n */g, ', ').replace(/\n */g, ''),
  );
}

/** The mapping, or what is wrong with it. */
export function readMapping(text: string): SocketMapping | string {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const reason = (error as SyntaxError).message.replace(/ in JSON at position \d+/, '');
    return `The mapping is not valid JSON: ${reason}.`;
  }
  const { data, error } = socketMappingSchema.safeParse(json);
  if (data) return data;
  // A misspelt key explains the missing one.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const key = issue?.path[0] as keyof SocketMapping | undefined;
  if (issue?.code === 'unrecognized_keys') {
    const known = key ? 'when, text, symbol, cancelsBatch' : Object.keys(FORMS).join(', ');
    return `The mapping has no setting “${[...issue.path, issue.keys[0]].join('.')}”. Use ${known}.`;
  }
  if (!key) return 'The mapping must be an object, with at least "symbol" and "fields".';
  return Object.hasOwn(json as object, key)
    ? `The mapping’s “${issue?.path.join('.')}” is not right. Give "${key}" ${FORMS[key]}.`
    : `The mapping needs "${key}": ${FORMS[key]}.`;
}
