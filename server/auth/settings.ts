import { z } from 'zod';

export const AUTH_KEYS = { Auth: z.unknown().optional() };

export const AUTH_REST_KEYS = {};
