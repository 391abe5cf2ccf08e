import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type DesktopBridge } from '../common/bridge.ts';
import type { CompactChunk, Piece } from '../common/compact-chunk.ts';

let mayClose = (): Promise<boolean> => Promise.resolve(true);

declare function requestAnimationFrame(callback: () => void): number;

requestAnimationFrame(() => ipcRenderer.send(CHANNELS.firstFrame));

ipcRenderer.on(CHANNELS.closing, async () => {
  ipcRenderer.send(CHANNELS.closingHeard);
  ipcRenderer.send(CHANNELS.mayClose, await mayClose().catch(() => true));
});

async function call(name: string, json: string): Promise<CompactChunk | string> {
  const reply: { chunk: CompactChunk; pieces: number } | string = await ipcRenderer.invoke(CHANNELS.call, name, json);
  if (typeof reply === 'string') return reply;
  for (let left = reply.pieces; left > 0; left--) {
    const [column, text]: Piece = await ipcRenderer.invoke(CHANNELS.piece, json);
    reply.chunk.texts[column] += text;
  }
  return reply.chunk;
}

const bridge: DesktopBridge = {
  call,
  onCommand: (listener) => void ipcRenderer.on(CHANNELS.command, (_event, command) => listener(command)),
  onLaunch: (listener) => void ipcRenderer.on(CHANNELS.launch, () => listener()),
  onClosing: (listener) => {
    mayClose = listener;
  },
  paste: () => ipcRenderer.send(CHANNELS.paste),
  pathOf: (file) => webUtils.getPathForFile(file as File),
  setTheme: (theme) => ipcRenderer.send(CHANNELS.theme, theme),
};

contextBridge.exposeInMainWorld('dbedit', bridge);
