import { optionalText } from '../settings/fields.ts';

export const HOST_KEYS = { ApplicationName: optionalText };
