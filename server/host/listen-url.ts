export interface ListenUrl {
  secure: boolean;
  /** An IPv6 address has no brackets. Undefined stands for every address. */
  name: string | undefined;
  port: number;
}

/** One of `Urls`, in which `*` and `+` mean every address. */
export function parseListenUrl(given: string): ListenUrl | undefined {
  const written = given.trim();
  const plain = written.replace(/^(https?:\/\/)[*+](?=[:/]|$)/i, '$1localhost');
  if (!/^https?:\/\/[^/?#@*]+\/?$/i.test(plain) || !URL.canParse(plain)) return undefined;
  const { protocol, hostname, port } = new URL(plain);
  const secure = protocol === 'https:';
  return {
    secure,
    name: plain === written ? hostname.replace(/^\[|\]$/g, '') : undefined,
    port: Number(port || (secure ? 443 : 80)),
  };
}
