import { z } from 'zod';
import { REQUEST_LIMITS as MOST, type QuoteRequest } from './request.ts';

const name = z.string().min(1).max(MOST.name);
const whole = (least: number, most: number) => z.number().int().min(least).max(most);
const feed = name.nullable();
const index = whole(0, MOST.index).nullable();
const optionClass = z.enum(['IEOPTION', 'FOPTION']);

const list = z.discriminatedUnion('of', [
  z.object({ of: z.literal('expirations'), symbol: name, class: optionClass }),
  z.object({ of: z.literal('strikes'), symbol: name, class: optionClass, expiration: z.string().regex(/^\d{6}$/) }),
  z.object({ of: z.literal('futures'), symbol: name }),
  z.object({ of: z.literal('fields'), symbol: name }),
  z.object({ of: z.literal('positions'), account: name.nullable() }),
]);

export const quoteRequestSchema: z.ZodType<QuoteRequest> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('quote'), feed, symbol: name, field: name }),
  z.object({
    type: z.literal('series'),
    feed,
    symbol: name,
    field: name,
    index,
    seconds: whole(1, MOST.seconds),
    days: whole(1, MOST.days),
    start: whole(0, 86_399).nullable(),
    stream: z.boolean(),
  }),
  z.object({
    type: z.literal('depth'),
    feed,
    symbol: name,
    field: name,
    level: whole(-MOST.level, MOST.level).nullable(),
    maker: name.nullable(),
  }),
  z.object({ type: z.literal('list'), feed, list, index, field: name.nullable() }),
  z.object({ type: z.literal('system'), feed, field: name }),
  z.object({ type: z.literal('put'), feed, symbol: name, field: name, value: z.string().max(MOST.value) }),
  z.object({
    type: z.literal('row'),
    feed,
    table: name,
    keys: z.array(z.string().max(MOST.name)).min(1).max(MOST.keys),
    field: name,
  }),
]);
