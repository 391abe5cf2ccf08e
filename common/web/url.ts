/** What may name an HTTP header. */
export const HEADER_NAME = /^[!#$%&'*+.^_`|~0-9a-z-]+$/i;

/** Whether text can be a header's value as it is. */
export function fitsHeader(text: string): boolean {
  return !/[^\t\x20-\x7e\xa0-\xff]/.test(text);
}

/** `encodeURIComponent` throws on half a surrogate pair, which here becomes the replacement character. */
export function encodeComponent(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\uFFFD'));
}

/** Leaves only RFC 3986's unreserved characters. */
export function percentEncode(text: string): string {
  return encodeComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Whether a header or a query parameter of this name is likely to hold a secret. */
export function isSecretName(name: string): boolean {
  return /auth(?!or(?!iz))|cookie|token|secret|passw|pwd|signature|credential|session|api.?key|(^|[-_])(key|sig)$/i.test(
    name,
  );
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A percent sign that stands for itself, as in a pasted password.
    return text;
  }
}
