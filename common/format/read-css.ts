/** CSS is untrusted: values are parsed, and no text but a plain font name passes through. */
import { parseColor } from './color.ts';
import { type Border, SIDES, type Style } from './format.ts';
import type { Warn } from './warnings.ts';

const UNITS: Record<string, number> = { px: 1, pt: 4 / 3, em: 13, rem: 13, '%': 0.13 };
const LINES = ['solid', 'dashed', 'dotted', 'double'] as const;
const ALIGNMENTS = ['left', 'center', 'right'] as const;
const MAX_DECLARATION = 200;

export function fontSizeOf(pixels: number): number {
  return Math.min(20, Math.max(9, Math.round(pixels)));
}

export function indentOf(pixels: number): number {
  return Math.min(120, Math.round(pixels));
}

/** The first family of a list. */
export function fontFamilyOf(text: string): string | undefined {
  return /^(["']?)(\p{L}[\p{L}\d -]{0,40})\1(?:,|$)/u.exec(text)?.[2];
}

export function readCss(css: string, warn: Warn): Style {
  const style: Style = {};
  for (const declaration of css.split(';').map((part) => part.trim())) {
    if (declaration === '') continue;
    const plain = declaration.length > MAX_DECLARATION ? '' : declaration.replace(/!\s*important$/i, '');
    const [, property = '', value = ''] = /^([a-z-]+)\s*:(.*)$/is.exec(plain) ?? [];
    const part = declared(property.toLowerCase(), value.trim(), style);
    if (part && !Object.values(part).includes(undefined)) Object.assign(style, part);
    else warn(`The style “${declaration.slice(0, 60)}” is not supported.`);
  }
  return style;
}

function declared(property: string, text: string, before: Style): Style | null {
  const value = text.toLowerCase();
  const pixels = pixelsOf(value);
  switch (property) {
    case 'color':
      return { color: parseColor(value) };
    case 'background':
    case 'background-color':
      return { background: parseColor(value === 'none' ? 'transparent' : value) };
    case 'font-weight':
      if (/^[1-9]00$/.test(value)) return { weight: Number(value) };
      return { weight: value === 'normal' ? 400 : /^bold(?:er)?$/.test(value) ? 700 : undefined };
    case 'font-style':
      return /^(?:normal|italic|oblique)$/.test(value) ? { italic: value !== 'normal' } : null;
    case 'text-decoration':
    case 'text-decoration-line':
      if (!/^(?:(?:none|underline|line-through)\s*)+$/.test(value)) return null;
      return { underline: value.includes('underline'), strike: value.includes('line-through') };
    case 'text-align':
      return { align: ALIGNMENTS.find((align) => align === value) };
    case 'text-indent':
    case 'padding-left':
      return { indent: pixels && indentOf(pixels) };
    case 'font-size':
      return { fontSize: pixels && fontSizeOf(pixels) };
    case 'font-family':
      return { fontFamily: fontFamilyOf(text) };
    // All rows have one height, and real formats set these too often for a warning to help.
    case 'height':
    case 'min-height':
      return {};
    default:
      return borders(property, value, before);
  }
}

function pixelsOf(value: string): number | undefined {
  const [, number, unit = 'px'] = /^(\d{1,4}(?:\.\d+)?|\.\d+)(px|pt|r?em|%)?$/.exec(value) ?? [];
  return number === undefined ? undefined : Number(number) * (UNITS[unit] ?? 1);
}

function borders(property: string, value: string, before: Style): Style | null {
  const match = /^border(?:-(top|right|bottom|left))?(-style|-width|-color)?$/.exec(property);
  if (!match) return null;
  const parts: Partial<Border> = {};
  let none = false;
  for (const word of value.match(/rgba?\([^)]*\)|\S+/g) ?? []) {
    const [width, line, color] = [pixelsOf(word), LINES.find((name) => name === word), parseColor(word)];
    if (word === 'none' || width === 0) none = true;
    else if (width) parts.width = Math.min(3, Math.ceil(width));
    else if (line) parts.line = line;
    else if (color) parts.color = color;
    else return null;
  }
  const style: Style = {};
  for (const side of SIDES.filter((name) => !match[1] || name.toLowerCase() === match[1])) {
    const earlier = match[2] ? before[`border${side}`] : null;
    style[`border${side}`] = none ? null : { width: 1, line: 'solid', ...earlier, ...parts };
  }
  return style;
}
