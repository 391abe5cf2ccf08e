import { contrast, hexOf, luminance, rgbOf } from './color.ts';
import { SIDES, type Style } from './format.ts';

/** From tokens.css: the text, and what may lie behind an unfilled cell (plain, locked, edited, added). */
const LIGHT = { text: '#1b242b', surfaces: ['#ffffff', '#f7f8f9', '#fff5d6', '#e9f8ea'] };
const DARK = { text: '#e2e8ec', surfaces: ['#15191d', '#191e22', '#372e14', '#172d1d'] };
const MIN_CONTRAST = 4.5;
/** The luminance at which black and white text read equally well. */
const MIDDLE = 0.179;
const STEPS = 20;

const inks = new Map<string, string>();

export function cssOf(style: Style, dark: boolean): Record<string, string> {
  const theme = dark ? DARK : LIGHT;
  const css: Record<string, string> = {};
  const fill = style.background === '#ffffff' ? undefined : style.background;
  const background = fill && dark ? tonedDown(fill) : fill;
  if (background) css['background-color'] = background;
  const wanted = style.color === '#000000' ? undefined : style.color;
  if (wanted || background) css.color = readable(wanted ?? theme.text, background ? [background] : theme.surfaces);
  if (style.weight) css['font-weight'] = String(style.weight);
  if (style.italic) css['font-style'] = 'italic';
  const lines = [style.underline && 'underline', style.strike && 'line-through'].filter(Boolean);
  if (lines.length > 0) css['text-decoration-line'] = lines.join(' ');
  if (style.align) css['text-align'] = style.align;
  if (style.indent) css[style.align === 'right' ? 'padding-right' : 'text-indent'] = `${style.indent}px`;
  if (style.fontSize) css['font-size'] = `${style.fontSize}px`;
  if (style.fontFamily) css['font-family'] = familyOf(style.fontFamily);
  for (const side of SIDES) {
    const border = style[`border${side}`];
    if (!border) continue;
    const color = border.color && border.color !== '#000000' ? border.color : 'var(--strong-line)';
    css[`border-${side.toLowerCase()}`] = `${border.width}px ${border.line} ${color}`;
  }
  return css;
}

function familyOf(name: string): string {
  return /^(?:serif|sans-serif|monospace)$/i.test(name) ? name : `"${name}", var(--font)`;
}

/** A pale fill stays faint against the dark surface, and a vivid one stays distinct. */
function tonedDown(fill: string): string {
  if (luminance(fill) <= MIDDLE) return fill;
  const channels = rgbOf(fill);
  const least = Math.min(...channels);
  const grey = 32 + (255 - Math.max(...channels)) * 0.25;
  return hexOf(channels.map((channel) => grey + (channel - least) * 0.3));
}

/** Moves towards black or white, which keeps the hue, and no further than it must. */
function readable(color: string, behind: string[]): string {
  const key = color + behind.join('');
  let ink = inks.get(key);
  if (ink) return ink;
  const goal = behind.some((surface) => luminance(surface) > MIDDLE) ? 0 : 255;
  const reads = (text: string): boolean => behind.every((surface) => contrast(text, surface) >= MIN_CONTRAST);
  ink = color;
  for (let step = 1; step <= STEPS && !reads(ink); step++) {
    ink = hexOf(rgbOf(color).map((channel) => channel + ((goal - channel) * step) / STEPS));
  }
  if (inks.size >= 1000) inks.clear();
  inks.set(key, ink);
  return ink;
}
