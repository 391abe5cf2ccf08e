const CONTRACT_SUFFIX = /(#C?|[FGHJKMNQUVXZ]\d\d)$/;

/** Commands are lines of comma-separated ASCII with no escapes, so any other symbol could alter or add one. */
export function isSendable(symbol: string): boolean {
  return /^[ -~]{1,64}$/.test(symbol) && !symbol.includes(',') && symbol.trim() !== '';
}

/** By its spelling: `@ES#`, `QCLZ25`, or an option or spread such as `@ESZ25C600000`. */
export function isFuture(symbol: string): boolean {
  if (/^[@+]|#C?$/.test(symbol)) return true;
  // A stock option such as IBM2519H25 ends like a contract, but has its date before that.
  return /^[A-Z][A-Z\d]*[FGHJKMNQUVXZ]\d\d([CP]\d+)?$/.test(symbol) && !/\d{4}[A-X]/.test(symbol);
}

/** `@ES#` and `@ESZ25` are both contracts of `@ES`. */
export function futureRoot(symbol: string): string {
  return symbol.replace(CONTRACT_SUFFIX, '') || symbol;
}

export function unknownSymbol(symbol: string): string {
  return `IQFeed does not know ${symbol}, or the account does not cover it. Check the symbol.`;
}

/** A price or size as IQFeed writes it. */
export function isNumber(text: string | undefined): text is string {
  return text !== undefined && /^-?(\d{1,20}(\.\d{0,20})?|\.\d{1,20})$/.test(text);
}
