/** A request and its answer, from the network or inside a batch. */

export interface Request {
  method: string;
  /** From the service's root, and percent-encoded. */
  url: string;
  /** By their names in lower case. */
  headers: Map<string, string>;
  body: string;
  /** Its name in a batch. */
  id?: string;
}

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string;
}

/** The value of one item of the `Prefer` header; the empty string for one that has none. */
export function preference({ headers }: Request, name: string): string | undefined {
  for (const item of headers.get('prefer')?.toLowerCase().split(',') ?? []) {
    const [own = '', value = ''] = item.split(/[=;]/).map((part) => part.trim());
    if (own.replace(/^odata\./, '') === name) return value.replaceAll('"', '');
  }
  return undefined;
}
