import { hexOf } from './color.ts';
import { SIDES, type Style } from './format.ts';
import { flagOf, numberOf, type Properties } from './properties.ts';
import { fontFamilyOf, fontSizeOf, indentOf } from './read-css.ts';

/** The numbers are constants of Excel's object model. */
const XL_NONE = -4142;
const ALIGNMENTS: Record<number, Style['align']> = {
  [-4131]: 'left',
  [-4108]: 'center',
  7: 'center',
  [-4152]: 'right',
};
const LINES: Record<number, 'dashed' | 'dotted' | 'double'> = {
  [-4115]: 'dashed',
  [-4118]: 'dotted',
  [-4119]: 'double',
};
const WIDTHS: Record<number, number> = { [-4138]: 2, 4: 3 };
/** Excel's usual 11 points stand for our usual 13 pixels. */
const PIXELS_PER_POINT = 13 / 11;
const INDENT_PIXELS = 9;

export function excelStyle(properties: Properties): Style {
  const number = (name: string): number | undefined => numberOf(properties, name);
  const [bold, underline] = [flagOf(properties, 'Font.Bold'), number('Font.Underline')];
  const [size = 0, indent = 0] = [number('Font.Size'), number('IndentLevel')];
  const style: Style = {
    color: colorOf(number('Font.Color')),
    background: number('Interior.Pattern') === XL_NONE ? undefined : colorOf(number('Interior.Color')),
    weight: bold === undefined ? undefined : bold ? 700 : 400,
    italic: flagOf(properties, 'Font.Italic'),
    underline: underline === undefined ? flagOf(properties, 'Font.Underline') : underline !== XL_NONE,
    strike: flagOf(properties, 'Font.Strikethrough'),
    align: ALIGNMENTS[number('HorizontalAlignment') ?? 0],
    indent: indent > 0 ? indentOf(indent * INDENT_PIXELS) : undefined,
    fontSize: size > 0 ? fontSizeOf(size * PIXELS_PER_POINT) : undefined,
    fontFamily: fontFamilyOf(properties.get('Font.Name') ?? ''),
  };
  // A column's top and bottom edges frame the table, not each cell.
  for (const side of SIDES.filter((name) => name === 'Left' || name === 'Right')) {
    const edge = (name: string): number | undefined => number(`BorderxlEdge${side}.${name}`);
    const [line = XL_NONE, color] = [edge('LineStyle'), colorOf(edge('Color'))];
    if (line === XL_NONE) continue;
    style[`border${side}`] = {
      width: WIDTHS[edge('Weight') ?? 0] ?? 1,
      line: LINES[line] ?? 'solid',
      ...(color && { color }),
    };
  }
  return Object.fromEntries(Object.entries(style).filter(([, value]) => value !== undefined));
}

function colorOf(bits: number | undefined): string | undefined {
  return bits === undefined ? undefined : hexOf([bits & 255, (bits >> 8) & 255, (bits >> 16) & 255]);
}
