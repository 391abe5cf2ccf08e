import type { Field } from './endpoint.ts';

/** An annotation may call a parameter by its name in SQL or in requests, in any case. */
export function parameterNamed<Found extends Field>(parameters: Found[], written: string): Found | undefined {
  const lower = written.toLowerCase();
  return (
    parameters.find(({ name }) => name === written) ??
    parameters.find(({ wireName }) => wireName === written) ??
    parameters.find(({ name, wireName }) => name.toLowerCase() === lower || wireName.toLowerCase() === lower)
  );
}
