/** zod would try `new Function`, and reporting the content policy's refusal takes Chromium a tenth of a second. */
import { config } from 'zod';

config({ jitless: true });
