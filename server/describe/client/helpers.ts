/** The functions that generated code calls. A file gets those that it uses. What is between « and » is a type. */

export const HELPERS = {
  pickMembers: `function pickMembers(values«: object», names«: string[]»)«: Record<string, unknown>» {
  return Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));
}`,

  pathPart: `function pathPart(value«: unknown»)«: string» {
  const text = String(value ?? "");
  // fetch would take these as steps in the path, and call another endpoint.
  if (/^\\.{0,2}$/.test(text)) throw new RangeError(\`"\${text}" cannot stand in a path.\`);
  return encodeURIComponent(text);
}`,

  parseQuery: `/** Where the endpoint has no text for NULL, a null is left out. */
function parseQuery(values«: Record<string, unknown>», nullText«?: string»)«: string» {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(values)) {
    for (const item of !Array.isArray(value) ? [value] : value.length > 0 ? value : [""]) {
      const text = item === null ? nullText : item;
      if (text !== undefined) query.append(name, String(text));
      else if (Array.isArray(value)) throw new RangeError(\`This endpoint takes no null in \${name}.\`);
    }
  }
  return String(query) && \`?\${query}\`;
}`,

  toJson: `function toJson(value«: unknown»)«: string» {
  return JSON.stringify(value, (_name, item) => (typeof item === "bigint" ? String(item) : item));
}`,

  fromJson: `/** A number whose digits would not survive as a JavaScript number is given as a string. */
function fromJson(text«: string»)«: unknown» {
  if (!/[\\d.]{16}|\\d[eE]/.test(text)) return text === "" ? null : JSON.parse(text);
  const digits = (number«: string») => number.replace(/e.*|[-.]/gi, "").replace(/^0+|0+$/g, "");
  const exact = (token«: string») =>
    token[0] === '"' || digits(String(Number(token))) === digits(token) ? token : \`"\${token}"\`;
  return JSON.parse(text.replace(/"[^"\\\\]*(?:\\\\.[^"\\\\]*)*"|-?\\d[\\d.eE+-]*/g, exact));
}`,

  readValue: `/** A number or a boolean that came as plain text. */
function readValue(text«: string»)«: unknown» {
  if (text === "t" || text === "f") return text === "t";
  return /^(NaN|-?Infinity)$/.test(text) ? Number(text) : fromJson(text.toLowerCase());
}`,

  readError: `/** A proxy on the way may answer with a page of its own. */
async function readError(response«: Response»)«: Promise<{ status: number; title: string; detail?: string }>» {
  const problem = await response.json().catch(() => undefined);
  return Object.assign({ status: response.status, title: response.statusText }, problem);
}`,
};

export type Helper = keyof typeof HELPERS;

export function helperCode(name: Helper, typed: boolean): string {
  return HELPERS[name].replace(/«(.*?)»/g, typed ? '$1' : '');
}
