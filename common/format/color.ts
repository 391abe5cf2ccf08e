export type Rgb = [number, number, number];

const NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    aqua: '00ffff',
    beige: 'f5f5dc',
    black: '000000',
    blue: '0000ff',
    brown: 'a52a2a',
    crimson: 'dc143c',
    cyan: '00ffff',
    darkblue: '00008b',
    darkgray: 'a9a9a9',
    darkgreen: '006400',
    darkorange: 'ff8c00',
    darkred: '8b0000',
    fuchsia: 'ff00ff',
    gold: 'ffd700',
    gray: '808080',
    green: '008000',
    grey: '808080',
    lightblue: 'add8e6',
    lightgray: 'd3d3d3',
    lightgreen: '90ee90',
    lightgrey: 'd3d3d3',
    lightyellow: 'ffffe0',
    lime: '00ff00',
    magenta: 'ff00ff',
    maroon: '800000',
    navy: '000080',
    olive: '808000',
    orange: 'ffa500',
    pink: 'ffc0cb',
    purple: '800080',
    red: 'ff0000',
    silver: 'c0c0c0',
    teal: '008080',
    white: 'ffffff',
    whitesmoke: 'f5f5f5',
    yellow: 'ffff00',
  }),
);

export function hexOf(channels: readonly number[]): string {
  return `#${channels.map((channel) => Math.round(Math.min(255, channel)).toString(16).padStart(2, '0')).join('')}`;
}

export function rgbOf(hex: string): Rgb {
  const bits = Number.parseInt(hex.slice(1), 16);
  return [bits >> 16, (bits >> 8) & 255, bits & 255];
}

/** A CSS colour as `#rrggbb`. A translucent one is taken as it looks on white. */
export function parseColor(css: string): string | undefined {
  const text = css.toLowerCase();
  if (text === 'transparent') return '#ffffff';
  if (NAMES.has(text)) return `#${NAMES.get(text)}`;
  if (/^#[0-9a-f]{6}$/.test(text)) return text;
  if (/^#[0-9a-f]{3}$/.test(text)) return text.replace(/\w/g, '$&$&');
  const parts =
    /^rgba?\(([\d\s,./]+)\)$/
      .exec(text)?.[1]
      ?.trim()
      .split(/[\s,/]+/)
      .map(Number) ?? [];
  if (parts.length < 3 || parts.length > 4 || !parts.every(Number.isFinite)) return undefined;
  const alpha = Math.min(1, parts[3] ?? 1);
  return hexOf(parts.slice(0, 3).map((channel) => channel * alpha + 255 * (1 - alpha)));
}

export function luminance(hex: string): number {
  const linear = (channel: number): number =>
    channel <= 10 ? channel / 255 / 12.92 : ((channel / 255 + 0.055) / 1.055) ** 2.4;
  const [red, green, blue] = rgbOf(hex);
  return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
}

/** The WCAG ratio, from 1 to 21. */
export function contrast(a: string, b: string): number {
  const ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05);
  return Math.max(ratio, 1 / ratio);
}
