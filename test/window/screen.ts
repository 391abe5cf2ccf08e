import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { XVFB_OPTIONS } from '../../scripts/system/display.ts';

/** Gives this process a virtual screen of its own, which ends with it. */
export async function takeOwnScreen(worker: number) {
  const script = 'echo "$DISPLAY $XAUTHORITY"; cat';
  const screen = spawn('xvfb-run', [`--server-num=${200 + 20 * worker}`, ...XVFB_OPTIONS, 'sh', '-c', script], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const ended = once(screen, 'exit');
  const [line] = await Promise.race([once(screen.stdout, 'data'), ended]);
  const [, DISPLAY, XAUTHORITY] = /^(:\d+) (.+)\n/.exec(String(line)) ?? [];
  if (!DISPLAY) throw new Error('Xvfb did not start.');
  Object.assign(process.env, { DISPLAY, XAUTHORITY });
  return async () => {
    screen.stdin.end();
    await ended;
  };
}
