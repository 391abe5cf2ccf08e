import { createRequire } from 'node:module';

/** An `import` of it would load Node's `fetch` too, and so slow every start by a twentieth of a second. */
export const http: typeof import('node:http') = createRequire(import.meta.url)('node:http');
