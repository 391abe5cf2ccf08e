/** What the text around a number's digits says about it. */
export interface NumberSigns {
  negative: boolean;
  percent: boolean;
  money: boolean;
}

const NONE: NumberSigns = { negative: false, percent: false, money: false };
const MAX_LENGTH = 24;

/** Only known letters count as a currency, since others may scale the number: `5 M$`, `3 k€`, `50¢`. */
const SYMBOL = /^(?:(?!¢)\p{Sc}|(?:US|CA?|AU?|NZ|HK|S|R|MX|NT)\$|\$(?:US|CA)|(?:CN|JP)¥)$/u;
const NAMES: ReadonlySet<string> = new Set([
  ...Intl.supportedValuesOf('currency'),
  ...'kr Kr zł Kč Ft Fr lei лв руб р грн TL Rs Rp RM 円 元 원'.split(' '),
]);
const CURRENCY = /([\p{L}\p{Sc}]+)\.?/u;

/** `#` stands for the digits. Turkish puts the percent sign first. */
const SHAPE = /^(?:[+-]?#%?|#%?-|\(#%?\)|\(#\)%|[+-]?%#|%-#)$/;

/** Null when anything is there besides one sign and either a currency or a percent sign. */
export function readSigns(before: string, after: string): NumberSigns | null {
  if (before === '' && after === '') return NONE;
  if (before.length + after.length > MAX_LENGTH) return null;
  const around = `${before}#${after}`;
  const [written, currency] = CURRENCY.exec(around) ?? [];
  if (currency !== undefined && !NAMES.has(currency) && !SYMBOL.test(currency)) return null;
  const shape = around.replace(written ?? '', '').replaceAll(' ', '');
  const signs = { negative: /[-(]/.test(shape), percent: shape.includes('%'), money: currency !== undefined };
  return SHAPE.test(shape) && !(signs.percent && signs.money) ? signs : null;
}
