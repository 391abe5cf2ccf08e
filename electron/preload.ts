import { contextBridge, ipcRenderer } from 'electron';
import { CHANNELS, type DesktopBridge } from '../common/bridge.ts';

let mayClose = (): Promise<boolean> => Promise.resolve(true);

ipcRenderer.on(CHANNELS.closing, async () => {
  ipcRenderer.send(CHANNELS.closingHeard);
  ipcRenderer.send(CHANNELS.mayClose, await mayClose().catch(() => true));
});

const bridge: DesktopBridge = {
  call: (name, input) => ipcRenderer.invoke(CHANNELS.call, name, input),
  onCommand: (listener) => void ipcRenderer.on(CHANNELS.command, (_event, command) => listener(command)),
  onClosing: (listener) => {
    mayClose = listener;
  },
  paste: () => ipcRenderer.send(CHANNELS.paste),
  setTheme: (theme) => ipcRenderer.send(CHANNELS.theme, theme),
};

contextBridge.exposeInMainWorld('dbedit', bridge);
