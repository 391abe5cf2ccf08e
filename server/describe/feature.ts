/** The annotations that shape the document and the client. They take no part in a request. */
import type { Endpoint } from '../rest/endpoint.ts';
import type { Feature } from '../rest/feature.ts';

export const describeFeature: Feature = {
  annotations: ['openapi', 'tsclient', 'tsclient_module'],
  stage: () => undefined,
};

/** A slip hides the endpoint, since hiding it may be what was meant. */
export function openApiNotes(endpoint: Endpoint, warn: (message: string) => void): { hidden: boolean; tags: string[] } {
  const notes = { hidden: false, tags: [] as string[] };
  for (const { name, text } of endpoint.annotations) {
    if (name !== 'openapi') continue;
    const list = /^tags?\s(.*)$/is.exec(text.trim())?.[1] ?? '';
    const tags = list.split(',').flatMap((tag) => tag.trim() || []);
    notes.tags.push(...tags);
    if (tags.length > 0) continue;
    notes.hidden = true;
    if (!/^(?:|hide|hidden|ignore)$/i.test(text.trim()))
      warn(`${endpoint.label} is left out of the OpenAPI document: @openapi takes "hide", or "tag" and a name.`);
  }
  return notes;
}

export function clientNotes({ annotations }: Endpoint): { skipped: boolean; module?: string } {
  const lastText = (wanted: string): string | undefined =>
    annotations
      .findLast(({ name }) => name === wanted)
      ?.text.replace(/^\s*=/, '')
      .trim();
  return {
    skipped: /^(?:false|off|disabled?|0)$/i.test(lastText('tsclient') ?? ''),
    module: lastText('tsclient_module') || undefined,
  };
}
