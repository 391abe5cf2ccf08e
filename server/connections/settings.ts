import { z } from 'zod';
import { text } from '../settings/fields.ts';

export const CONNECTION_KEYS = { ConnectionStrings: z.record(z.string(), text).default({}) };
