import type { Annotation, Endpoint } from '../endpoint.ts';

export function annotated({ annotations }: Pick<Endpoint, 'annotations'>, names: readonly string[]): Annotation[] {
  return annotations.filter(({ name }) => names.includes(name));
}

export function has(endpoint: Pick<Endpoint, 'annotations'>, names: readonly string[]): boolean {
  return annotated(endpoint, names).length > 0;
}
