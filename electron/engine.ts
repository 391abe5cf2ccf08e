import { app } from 'electron';
import { Engine, type EngineHost } from '../main/engine.ts';
import { keychain, pickFile, printPdf } from './services.ts';

export function startEngine(host: EngineHost): Engine {
  const engine = new Engine({ ...host, systemLocale: app.getSystemLocale(), keychain, pickFile, printPdf });
  void engine.startEarly();
  return engine;
}
