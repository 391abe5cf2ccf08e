import type { Field } from './endpoint.ts';

/** An annotation may call a parameter by its name in SQL or in requests, in any case, or by its place, as `$1`. */
export function parameterNamed<Found extends Field>(parameters: Found[], written: string): Found | undefined {
  const lower = written.toLowerCase();
  return (
    parameters.find(({ name }) => name === written) ??
    parameters.find(({ wireName }) => wireName === written) ??
    parameters.find(({ name, wireName }) => name.toLowerCase() === lower || wireName.toLowerCase() === lower) ??
    parameters[Number(/^\$(\d+)$/.exec(written)?.[1]) - 1]
  );
}

/** Cuts a text at each `{parameter}`. `unknown` gives the text that stays for a name which is none, or throws. */
export function splitAtParameters<Found extends Field>(
  text: string,
  parameters: Found[],
  unknown: (name: string) => string,
): (string | Found)[] {
  return text
    .split(/\{([\p{L}\p{N}_$]+)\}/u)
    .map((piece, at) => (at % 2 === 0 ? piece : (parameterNamed(parameters, piece) ?? unknown(piece))));
}
