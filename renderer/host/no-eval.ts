/** zod would try `new Function`, and reporting the content policy's refusal takes Chromium a tenth of a second. */
import { z } from 'zod';

z.config({ jitless: true });
