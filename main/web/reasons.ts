/** The words in a web service's error, in the shapes that the common frameworks give them. */

const MESSAGE_FIELDS = ['message', 'error_description', 'detail', 'error', 'errors', 'title', 'msg', 'value', 'data'];
const MOST_DEPTH = 4;

function membersOf(value: unknown): [string, unknown][] {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.entries(value) : [];
}

function messageIn(value: unknown, depth = 0): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object' || value === null || depth > MOST_DEPTH) return undefined;
  const inner: unknown[] = Array.isArray(value)
    ? value.slice(0, 1)
    : MESSAGE_FIELDS.map((name) => Reflect.get(value, name));
  return inner.map((one) => messageIn(one, depth + 1)).find(Boolean);
}

/** As in `{"name": ["is too short"]}`, at the top or under `errors`. */
function complaintsIn(answer: unknown): string {
  const errors = new Map(membersOf(answer)).get('errors');
  return membersOf(errors ?? answer)
    .flatMap(([name, said]) => {
      const texts = Array.isArray(said) ? said.filter((one) => typeof one === 'string') : [];
      const isField = texts.length > 0 && (errors !== undefined || !MESSAGE_FIELDS.includes(name));
      return isField ? `${name}: ${texts.join(', ').replace(/\.$/, '')}` : [];
    })
    .join('; ');
}

/** The server's own words, where its answer has any short enough to quote. */
export function reasonIn(text: string): string | undefined {
  try {
    const answer: unknown = JSON.parse(text);
    const hasErrors = membersOf(answer).some(([name]) => name === 'errors');
    return (hasErrors && complaintsIn(answer)) || messageIn(answer) || complaintsIn(answer);
  } catch {
    return /^\s*[<{[]/.test(text) || text.length > 200 ? undefined : text;
  }
}
